package dev.countersign.cp.access;

import dev.countersign.cp.account.SessionLookup;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.http.GrantFields;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What a request presents, not yet checked. The grant belongs to the first token. */
public record Credentials(
    String address, Optional<String> session, List<String> tokens, Optional<GrantFields> grant) {

  public static Credentials from(HttpServerRequest request) {
    return parse(ClientAddress.of(request), request.headers());
  }

  static Credentials parse(String address, MultiMap headers) {
    String header = headers.contains(Wire.TOKEN_HEADER) ? Wire.TOKEN_HEADER : "X-Storage-Token";
    return ofList(
        address, header, String.join(",", headers.getAll(header)), GrantFields.from(headers));
  }

  /** Reads a list of tokens with commas between. {@code source} names it in errors. */
  public static Credentials ofList(
      String address, String source, String list, Optional<GrantFields> grant) {
    List<String> sessions = new ArrayList<>();
    List<String> tokens = new ArrayList<>();
    for (String entry : list.split(",", -1)) {
      String token = entry.strip();
      if (!token.isEmpty()) {
        (token.startsWith(SessionLookup.PREFIX) ? sessions : tokens).add(token);
      }
    }
    if (sessions.size() + tokens.size() > Wire.MAX_TOKENS_PER_REQUEST) {
      throw new InvalidInputException(
          source + " may hold at most " + Wire.MAX_TOKENS_PER_REQUEST + " tokens");
    }
    if (sessions.stream().distinct().count() > 1) {
      throw new InvalidInputException(source + " may hold at most one CP user's session");
    }
    return new Credentials(address, sessions.stream().findFirst(), tokens, grant);
  }

  public static Credentials ofSession(String address, Optional<String> session) {
    return new Credentials(address, session, List.of(), Optional.empty());
  }

  public Credentials withoutGrant() {
    return new Credentials(address, session, tokens, Optional.empty());
  }

  @Override
  public String toString() {
    return "credentials with " + tokens.size() + " tokens";
  }
}
