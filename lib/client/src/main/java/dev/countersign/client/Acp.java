package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.client.Credentials.Password;
import dev.countersign.client.Credentials.Session;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An ACP's sessions, users and policies. Documents are JSON, as the ACP's OpenAPI describes. */
public final class Acp {
  /** A stored policy, and the ETag with which an edit can be made conditional. */
  public record Policy(JsonNode document, String etag) {}

  private final URI origin;
  private final Transport transport;
  private final Keys keys;
  private final InstantSource clock;
  private final @Nullable SessionKeeper session;

  Acp(URI origin, Transport transport, Keys keys, InstantSource clock, @Nullable Credentials user) {
    this.origin = origin;
    this.transport = transport;
    this.keys = keys;
    this.clock = clock;
    this.session = user == null ? null : new SessionKeeper(origin, user, this::signIn, clock);
  }

  /** The keys that the ACP publishes; if some are pinned, only those. */
  public List<VerifyingKey> keys() throws IOException {
    return keys.ofAcp(origin);
  }

  /** Trades a password for a session that can be kept in its place. */
  public Session signIn(Password user) throws IOException {
    if (user.user().contains(":")) {
      throw new InvalidInputException("the name of an ACP's user holds no colon");
    }
    String basic =
        Base64.getEncoder().encodeToString((user.user() + ":" + user.password()).getBytes(UTF_8));
    Instant now = clock.instant();
    return transport
        .send(Request.of("POST", origin, "/sessions").withHeader("Authorization", "Basic " + basic))
        .json(
            json ->
                new Session(
                    json.required("token").text(Response.MAX_SMALL_BYTES),
                    now.plusSeconds(json.required("expires_in").integer(0, Integer.MAX_VALUE))));
  }

  /** The signed-in user's name, groups and roles. */
  public JsonNode self() throws IOException {
    return send(Request.of("GET", origin, "/sessions/self")).json(JsonInput::node);
  }

  public void signOut() throws IOException {
    send(Request.of("DELETE", origin, "/sessions/self")).orThrow().close();
  }

  public void changePassword(Password current, String replacement) throws IOException {
    JsonNode change =
        Json.object().put("current_password", current.password()).put("password", replacement);
    send(onUser("PUT", current.user(), "/password").withJson(change)).orThrow().close();
  }

  /** Makes or changes a user, and returns whether it is new. Absent members keep their value. */
  public boolean putUser(String name, JsonNode members) throws IOException {
    try (Response answer = send(onUser("PUT", name, "").withJson(members))) {
      return answer.orThrow().status() == 201;
    }
  }

  public JsonNode user(String name) throws IOException {
    return send(onUser("GET", name, "")).json(JsonInput::node);
  }

  public void deleteUser(String name) throws IOException {
    send(onUser("DELETE", name, "")).orThrow().close();
  }

  public void users(Visitor<JsonNode> visitor) throws IOException {
    list("users", visitor);
  }

  /** Stores a policy. The answer's document has its {@code uri}. */
  public Policy createPolicy(JsonNode document) throws IOException {
    return policyIn(send(Request.of("POST", origin, "/policies").withJson(document)));
  }

  public Policy policy(URI uri) throws IOException {
    return policyIn(send(onPolicy("GET", uri, null)));
  }

  /** Replaces a policy; with an ETag, only if nobody has changed it since. */
  public Policy replacePolicy(URI uri, JsonNode document, @Nullable String etag)
      throws IOException {
    return policyIn(send(onPolicy("PUT", uri, etag).withJson(document)));
  }

  public void deletePolicy(URI uri, @Nullable String etag) throws IOException {
    send(onPolicy("DELETE", uri, etag)).orThrow().close();
  }

  public void policies(Visitor<JsonNode> visitor) throws IOException {
    list("policies", visitor);
  }

  /** The one place where the session is attached, and so where its destination is checked. */
  Response send(Request request) throws IOException {
    if (session == null || !request.origin().equals(origin)) {
      throw new CountersignException(Kind.NOT_SIGNED_IN, "not signed in to " + request.origin());
    }
    String token = session.token();
    Response answer = transport.send(request.withHeader("Authorization", "Bearer " + token));
    if (answer.status() != 401 || !session.discard(token)) {
      return answer;
    }
    answer.close();
    return transport.send(request.withHeader("Authorization", "Bearer " + session.token()));
  }

  private void list(String noun, Visitor<JsonNode> visitor) throws IOException {
    Pages.visit(
        query -> send(Request.of("GET", origin, "/" + noun + "?" + query)),
        noun,
        JsonInput::node,
        visitor);
  }

  private Request onUser(String method, String name, String rest) {
    return Request.of(method, origin, "/users" + Segments.of(name) + rest);
  }

  private static Request onPolicy(String method, URI uri, @Nullable String etag) {
    if (!isPolicy(uri)) {
      throw new InvalidInputException("a policy URI has the form https://HOST/policies/ID");
    }
    Request request = Request.of(method, uri);
    return etag == null ? request : request.withHeader("If-Match", etag);
  }

  static boolean isPolicy(URI uri) {
    return URI.create(Urls.checkPolicy(uri.toString())).getRawPath().matches("/policies/[^/]+");
  }

  private static Policy policyIn(Response answer) throws IOException {
    return new Policy(answer.json(JsonInput::node), answer.header("ETag"));
  }
}
