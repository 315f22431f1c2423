package dev.countersign.cp.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.account.CpUser;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.secret.Seal;
import dev.countersign.service.web.Cookies;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Names a session and tokens by their hashes, for a client that cannot send the tokens themselves.
 * A hash proves nothing, since anyone who reads the database has it. So this class has no plain
 * form: it leaves the CP only sealed, and comes back only by opening a seal. What narrows the
 * credentials is sealed with them.
 */
public final class CredentialHashes {
  /** The cookie in which a browser carries the hashes of its tokens. */
  public static final String COOKIE = "tokens";

  /** What a seal held: the hashes, and the members that were sealed with them. */
  public record Unsealed(CredentialHashes hashes, JsonNode members) {}

  /** The CP user behind an access key, which outlasts that user's sessions. */
  record KeyUser(long id, boolean isOwner) {}

  private final Caller.Kind kind;
  private final Optional<String> sessionHash;
  private final Optional<KeyUser> keyUser;
  private final List<String> tokenHashes;
  private final Narrowing only;

  private CredentialHashes(
      Caller.Kind kind,
      Optional<String> sessionHash,
      Optional<KeyUser> keyUser,
      List<String> tokenHashes,
      Narrowing only) {
    this.kind = kind;
    this.sessionHash = sessionHash;
    this.keyUser = keyUser;
    this.tokenHashes = tokenHashes;
    this.only = only;
  }

  /** For S3 credentials: the hashes of those that were valid when they identified the caller. */
  public static CredentialHashes of(Credentials credentials, Caller caller, Narrowing only) {
    requireOriginal(caller);
    return new CredentialHashes(
        Caller.Kind.S3,
        credentials.session().filter(session -> caller.user().isPresent()).map(Secrets::sha256),
        Optional.empty(),
        hashesOf(caller.authenticatedTokens()),
        only);
  }

  /** For an owner's access key, which stands on its CP user alone. */
  public static CredentialHashes ofOwnersKey(Caller caller, Narrowing only) {
    requireOriginal(caller);
    KeyUser owner = new KeyUser(caller.user().filter(CpUser::owner).orElseThrow().id(), true);
    return new CredentialHashes(
        Caller.Kind.ACCESS_KEY, Optional.empty(), Optional.of(owner), List.of(), only);
  }

  /** For a consumer's access key. A CP user is billed for it, but lends it none of its rights. */
  public static CredentialHashes ofConsumersKey(Caller caller, List<Token> tokens, Narrowing only) {
    requireOriginal(caller);
    if (tokens.isEmpty() || !caller.authenticatedTokens().containsAll(tokens)) {
      throw new IllegalStateException("a consumer's key must stand on tokens that its maker holds");
    }
    return new CredentialHashes(
        Caller.Kind.ACCESS_KEY,
        Optional.empty(),
        caller.user().map(user -> new KeyUser(user.id(), false)),
        hashesOf(tokens),
        only);
  }

  /** Seals these hashes together with further members. */
  public String seal(Seal seal, ObjectNode members) {
    return seal.encrypt(toJson().setAll(members));
  }

  /** Empty unless {@link #seal} made the text with the same seal. */
  public static Optional<Unsealed> unseal(Seal seal, String sealed) {
    return seal.decrypt(sealed).map(json -> new Unsealed(fromJson(json, kindOf(json)), json));
  }

  /** Seals the hashes of these tokens into the browser's cookie. */
  public static void keepIn(Cookies cookies, List<Token> tokens, Duration lifetime) {
    cookies.keep(COOKIE, Json.object().set("tokens", Json.strings(hashesOf(tokens))), lifetime);
  }

  /** What the browser's cookie names, which is nothing if it has no valid one. */
  public static CredentialHashes keptIn(Cookies cookies) {
    return fromJson(cookies.get(COOKIE).orElseGet(Json::object), Caller.Kind.HANDSHAKE);
  }

  /** Whether {@code only} takes anything away. */
  public boolean isNarrowed() {
    return !only.equals(Narrowing.NONE);
  }

  /** Whether the CP user and every token were still valid when they identified the caller. */
  public boolean areAllValidFor(Caller caller) {
    return caller.authenticatedTokens().size() >= tokenHashes.size()
        && caller.user().isPresent() == (sessionHash.isPresent() || keyUser.isPresent());
  }

  public Optional<String> sessionHash() {
    return sessionHash;
  }

  List<String> tokenHashes() {
    return tokenHashes;
  }

  Caller.Kind kind() {
    return kind;
  }

  Optional<KeyUser> keyUser() {
    return keyUser;
  }

  Narrowing only() {
    return only;
  }

  /** Otherwise narrowed credentials could be traded for wider ones, or a key for a longer one. */
  private static void requireOriginal(Caller caller) {
    if (caller.kind() != Caller.Kind.HANDSHAKE) {
      throw new IllegalStateException("a route tried to make credentials from other credentials");
    }
  }

  private static List<String> hashesOf(List<Token> tokens) {
    return tokens.stream().map(Token::hash).toList();
  }

  private static Caller.Kind kindOf(JsonNode json) {
    return json.has("access_key") ? Caller.Kind.ACCESS_KEY : Caller.Kind.S3;
  }

  private static CredentialHashes fromJson(JsonNode json, Caller.Kind kind) {
    return new CredentialHashes(
        kind,
        Optional.ofNullable(json.path("session").textValue()),
        Optional.ofNullable(json.get("user"))
            .map(id -> new KeyUser(id.asLong(), json.path("owner").asBoolean())),
        json.path("tokens").valueStream().map(JsonNode::asText).toList(),
        Narrowing.in(JsonInput.of(json)));
  }

  private ObjectNode toJson() {
    ObjectNode json = Json.object().set("tokens", Json.strings(tokenHashes));
    if (kind == Caller.Kind.ACCESS_KEY) {
      json.put("access_key", true);
    }
    sessionHash.ifPresent(hash -> json.put("session", hash));
    keyUser.ifPresent(user -> json.put("user", user.id()).put("owner", user.isOwner()));
    only.toJson().ifPresent(narrowing -> json.set("only", narrowing));
    return json;
  }
}
