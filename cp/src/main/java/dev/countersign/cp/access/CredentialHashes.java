package dev.countersign.cp.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.secret.Seal;
import dev.countersign.service.web.Cookies;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Names a session and tokens by their hashes, for a client that cannot send the tokens themselves.
 * A hash proves nothing, since anyone who reads the database has it. So this class has no plain
 * form: it leaves the CP only sealed, and comes back only by opening a seal.
 */
public final class CredentialHashes {
  /** The cookie in which a browser carries the hashes of its tokens. */
  public static final String COOKIE = "tokens";

  /** What a seal held: the hashes, and the members that were sealed with them. */
  public record Unsealed(CredentialHashes hashes, JsonNode members) {}

  private final Optional<String> sessionHash;
  private final List<String> tokenHashes;

  private CredentialHashes(Optional<String> sessionHash, List<String> tokenHashes) {
    this.sessionHash = sessionHash;
    this.tokenHashes = tokenHashes;
  }

  /** The hashes of those credentials that were valid when they identified the caller. */
  public static CredentialHashes of(Credentials credentials, Caller caller) {
    return new CredentialHashes(
        credentials.session().filter(session -> caller.user().isPresent()).map(Secrets::sha256),
        hashesOf(caller.authenticatedTokens()));
  }

  /** Seals these hashes together with further members. */
  public String seal(Seal seal, ObjectNode members) {
    return seal.encrypt(toJson().setAll(members));
  }

  /** Empty unless {@link #seal} made the text with the same seal. */
  public static Optional<Unsealed> unseal(Seal seal, String sealed) {
    return seal.decrypt(sealed).map(json -> new Unsealed(fromJson(json), json));
  }

  /** Seals the hashes of these tokens into the browser's cookie. */
  public static void keepIn(Cookies cookies, List<Token> tokens, Duration lifetime) {
    cookies.keep(
        COOKIE, new CredentialHashes(Optional.empty(), hashesOf(tokens)).toJson(), lifetime);
  }

  /** What the browser's cookie names, which is nothing if it has no valid one. */
  public static CredentialHashes keptIn(Cookies cookies) {
    return fromJson(cookies.get(COOKIE).orElseGet(Json::object));
  }

  /** Whether the session and every token were still valid when they identified the caller. */
  public boolean areAllValidFor(Caller caller) {
    return caller.authenticatedTokens().size() >= tokenHashes.size()
        && caller.user().isPresent() == sessionHash.isPresent();
  }

  public Optional<String> sessionHash() {
    return sessionHash;
  }

  List<String> tokenHashes() {
    return tokenHashes;
  }

  private static List<String> hashesOf(List<Token> tokens) {
    return tokens.stream().map(Token::hash).toList();
  }

  private static CredentialHashes fromJson(JsonNode json) {
    return new CredentialHashes(
        Optional.ofNullable(json.path("session").textValue()),
        json.path("tokens").valueStream().map(JsonNode::asText).toList());
  }

  private ObjectNode toJson() {
    ObjectNode json = Json.object().set("tokens", Json.strings(tokenHashes));
    sessionHash.ifPresent(hash -> json.put("session", hash));
    return json;
  }
}
