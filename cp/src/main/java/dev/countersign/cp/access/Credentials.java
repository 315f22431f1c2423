package dev.countersign.cp.access;

import dev.countersign.cp.account.SessionLookup;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.ClientAddress;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What a request presents, not yet checked. The grant belongs to the first token. */
public record Credentials(
    String address, Optional<String> session, List<String> tokens, Optional<GrantFields> grant) {
  /** The parts of message 5 that the Token Table does not already hold. */
  public record GrantFields(int level, int lifetime, String signature) {
    @Override
    public String toString() {
      return "a grant of level " + level;
    }
  }

  public static Credentials from(HttpServerRequest request) {
    return parse(ClientAddress.of(request), request.headers());
  }

  static Credentials parse(String address, MultiMap headers) {
    String header = headers.contains(Wire.TOKEN_HEADER) ? Wire.TOKEN_HEADER : "X-Storage-Token";
    List<String> sessions = new ArrayList<>();
    List<String> tokens = new ArrayList<>();
    for (String entry : String.join(",", headers.getAll(header)).split(",", -1)) {
      String token = entry.strip();
      if (!token.isEmpty()) {
        (token.startsWith(SessionLookup.PREFIX) ? sessions : tokens).add(token);
      }
    }
    if (sessions.size() + tokens.size() > Wire.MAX_TOKENS_PER_REQUEST) {
      throw new InvalidInputException(
          header + " may hold at most " + Wire.MAX_TOKENS_PER_REQUEST + " tokens");
    }
    if (sessions.stream().distinct().count() > 1) {
      throw new InvalidInputException(header + " may hold at most one CP user's session");
    }
    return new Credentials(address, sessions.stream().findFirst(), tokens, grant(headers));
  }

  public Credentials withoutGrant() {
    return new Credentials(address, session, tokens, Optional.empty());
  }

  private static Optional<GrantFields> grant(MultiMap headers) {
    if (!headers.contains(Wire.LEVEL_HEADER)
        && !headers.contains(Wire.LIFETIME_HEADER)
        && !headers.contains(Wire.SIGNATURE_HEADER)) {
      return Optional.empty();
    }
    return Optional.of(
        new GrantFields(
            number(headers, Wire.LEVEL_HEADER, 0, Wire.MAX_LEVEL),
            number(headers, Wire.LIFETIME_HEADER, 1, Wire.MAX_LIFETIME),
            single(headers, Wire.SIGNATURE_HEADER)));
  }

  private static int number(MultiMap headers, String name, int min, int max) {
    String text = single(headers, name);
    if (!text.matches("0|[1-9][0-9]{0,9}")
        || Long.parseLong(text) < min
        || Long.parseLong(text) > max) {
      throw new InvalidInputException(
          "%s must be a whole number from %d to %d".formatted(name, min, max));
    }
    return Integer.parseInt(text);
  }

  private static String single(MultiMap headers, String name) {
    List<String> values = headers.getAll(name);
    if (values.size() != 1) {
      throw new InvalidInputException(
          "a request with a grant needs exactly one " + name + " header");
    }
    return values.get(0);
  }

  @Override
  public String toString() {
    return "credentials with " + tokens.size() + " tokens";
  }
}
