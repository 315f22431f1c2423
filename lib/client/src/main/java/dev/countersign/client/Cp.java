package dev.countersign.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.Credentials.Password;
import dev.countersign.client.Credentials.Session;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One CP's key, sessions and tokens. */
public final class Cp {
  private static final Duration DEFAULT_SESSION_LIFETIME = Duration.ofDays(1);

  private final CpLink link;
  private final Keys keys;

  Cp(CpLink link, Keys keys) {
    this.link = link;
    this.keys = keys;
  }

  /** The key in the CP's descriptor, checked against the CP's origin and against the pins. */
  public VerifyingKey key() throws IOException {
    return keys.ofCp(link.origin());
  }

  /** Trades {@code account:user} and its key for a session that can be kept in its place. */
  public Session signIn(Password user) throws IOException {
    return signIn(link.origin(), link.transport(), link.clock(), user);
  }

  /** Gets the tokens for some operations on a location, for another program to use. */
  public Pass authorize(Location location, Set<Operation> operations) throws IOException {
    return authorize(Map.of(location, operations));
  }

  /** Gets the tokens for several locations, each with its operations. */
  public Pass authorize(Map<Location, Set<Operation>> needs) throws IOException {
    if (needs.isEmpty()
        || needs.keySet().stream().anyMatch(location -> !location.cp().equals(link.origin()))
        || needs.values().stream().anyMatch(Set::isEmpty)) {
      throw new InvalidInputException("name at least one operation, and a location at this CP");
    }
    Handshake handshake = new Handshake(link);
    TokenList list = new TokenList(List.of(), null);
    for (Map.Entry<Location, Set<Operation>> need : needs.entrySet()) {
      for (Operation operation : need.getValue()) {
        list = handshake.prepare(operation, need.getKey().url().getRawPath());
      }
    }
    return new Pass(
        list.headerValue(),
        list.tokens().stream().map(Token::expires).min(Comparator.naturalOrder()));
  }

  /**
   * S3 credentials that end with the pass, in the form of a {@code credential_process}. At the CP's
   * root URL they reach this account.
   */
  public JsonNode s3Credentials(Pass pass, String account) throws IOException {
    return s3Credentials(pass, account, Narrowing.NONE);
  }

  /** The same, confined to less than the pass opens. */
  public JsonNode s3Credentials(Pass pass, String account, Narrowing only) throws IOException {
    Request request =
        Request.of(
            "POST",
            link.origin(),
            "/tokens/self/s3-credentials?account=" + PercentCoding.encode(account));
    Request narrowed = request.withJson(only.addTo(Json.object()));
    return link.transport()
        .send(narrowed.withHeader(Wire.TOKEN_HEADER, pass.token()))
        .json(answer -> requireNarrowed(answer, only));
  }

  /** A CP of release 0.1.0 ignores {@code only}, and would hand out wide credentials. */
  private static JsonNode requireNarrowed(JsonInput answer, Narrowing only) {
    if (!only.equals(Narrowing.NONE) && answer.optional("Narrowed").isEmpty()) {
      throw answer.invalid("does not say that the credentials are narrowed; is the CP too old?");
    }
    return answer.node();
  }

  public AccessKeys accessKeys() {
    return new AccessKeys(this, link);
  }

  /**
   * Drops the first token of an {@code X-Auth-Token} list for good, or ends a CP user's session
   * that stands alone. Returns false if the CP no longer knew it.
   */
  public boolean drop(String tokenList) throws IOException {
    link.tokens().forget(tokenList.split(",", 2)[0]);
    Request request =
        Request.of("DELETE", link.origin(), "/tokens/self")
            .withHeader(Wire.TOKEN_HEADER, tokenList);
    try (Response answer = link.transport().send(request)) {
      return answer.status() != 401 && answer.orThrow().status() == 204;
    }
  }

  public Operator operator(String secret) {
    return new Operator(link.origin(), link.transport(), secret);
  }

  Response send(Request request) throws IOException {
    Handshake handshake = new Handshake(link);
    if (request.body().needsTokensFirst()) {
      for (Operation operation : operationsOfUpload(request)) {
        handshake.prepare(operation, request.url().getRawPath().replaceFirst("^/dav/", "/v1/"));
      }
    }
    return handshake.send(request);
  }

  Response sendToSite(Request request) throws IOException {
    Handshake handshake = new Handshake(link);
    return request.body().needsTokensFirst()
        ? handshake.sendAfterPreflight(request)
        : handshake.send(request);
  }

  static Session signIn(URI cp, Transport transport, InstantSource clock, Password user)
      throws IOException {
    Instant now = clock.instant();
    Request request =
        Request.of("GET", cp, "/auth/v1.0")
            .withHeader("X-Auth-User", user.user())
            .withHeader("X-Auth-Key", user.password());
    try (Response answer = transport.send(request).orThrow()) {
      String token = answer.header(Wire.TOKEN_HEADER);
      if (!token.matches("[!-~&&[^,]]+")) {
        throw answer.malformed("it holds no session token");
      }
      long seconds =
          answer.number("X-Auth-Token-Expires").orElse(DEFAULT_SESSION_LIFETIME.toSeconds());
      return new Session(token, now.plusSeconds(Math.min(seconds, Wire.MAX_LIFETIME)));
    }
  }

  private static List<Operation> operationsOfUpload(Request request) {
    if (!request.url().getRawPath().matches("/(v1|dav)/[^/]+/[^/]+/.+")) {
      return List.of();
    }
    Map<String, String> headers = request.headers();
    return headers.containsKey("X-Delete-At") || headers.containsKey("X-Delete-After")
        ? List.of(Operation.WRITE, Operation.DELETE)
        : List.of(Operation.WRITE);
  }
}
