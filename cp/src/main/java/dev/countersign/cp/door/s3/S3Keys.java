package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Narrowing;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.key.AccessKey;
import dev.countersign.cp.key.AccessKeys;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answer;
import dev.countersign.service.secret.Hmac;
import dev.countersign.service.secret.Seal;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What signs an S3 request: an access key, or temporary credentials. The session token of the
 * latter holds the sealed hashes of the caller's tokens, and their secret is derived from it. So
 * nothing is stored, and they end when those tokens do.
 */
@Singleton
public class S3Keys {
  /**
   * The secret with which a request must be signed, and what that secret stands for.
   *
   * @param account what a path with no {@code /s3/ACCOUNT} means; may be empty
   * @param accessKey empty for temporary credentials
   */
  public record Key(
      String secret, CredentialHashes hashes, String account, Optional<AccessKey> accessKey) {
    @Override
    public String toString() {
      return "an S3 key";
    }
  }

  /** New credentials, in the form that a {@code credential_process} prints. */
  @RegisterForReflection
  public record Issued(
      @JsonProperty("Version") int version,
      @JsonProperty("AccessKeyId") String accessKeyId,
      @JsonProperty("SecretAccessKey") String secretAccessKey,
      @JsonProperty("SessionToken") String sessionToken,
      @JsonProperty("Expiration") Instant expiration,
      @JsonProperty("Narrowed") @Nullable Boolean narrowed)
      implements Answer {
    @Override
    public String toString() {
      return "S3 credentials";
    }
  }

  private final Seal seal;
  private final Seal narrowedSeal;
  private final byte[] secretsKey;
  private final Sessions sessions;
  private final AccessKeys accessKeys;
  private final Callers callers;

  S3Keys(CpSettings settings, Sessions sessions, AccessKeys accessKeys, Callers callers) {
    this.seal = new Seal(settings.sealSecret(), "S3 session token");
    // A replica of an earlier release would overlook the narrowing, so it must not open these.
    this.narrowedSeal = new Seal(settings.sealSecret(), "narrowed S3 session token");
    this.secretsKey = Hmac.sha256(settings.sealSecret().getBytes(UTF_8), "S3 secret");
    this.sessions = sessions;
    this.accessKeys = accessKeys;
    this.callers = callers;
  }

  public Uni<Issued> issue(Credentials credentials, Caller caller, String account, Narrowing only) {
    Optional<String> owned = caller.user().filter(CpUser::owner).map(CpUser::account);
    if (owned.isEmpty() && caller.authenticatedTokens().isEmpty()) {
      throw Access.unauthorized(
          "S3 credentials are for an authenticated token or an owner's session");
    }
    CredentialHashes hashes = CredentialHashes.of(credentials, caller, only);
    String id =
        "CS" + UUID.randomUUID().toString().replace("-", "").substring(14).toUpperCase(Locale.ROOT);
    String sealed =
        hashes.seal(
            hashes.isNarrowed() ? narrowedSeal : seal,
            Json.object()
                .put("id", id)
                .put(
                    "account",
                    account.isEmpty()
                        ? only.path().map(Name::account).or(() -> owned).orElse("")
                        : Name.ofAccount(account).account()));
    return expiryOf(hashes, caller)
        .map(
            expiry ->
                new Issued(
                    1,
                    id,
                    secretOf(sealed),
                    sealed,
                    expiry.truncatedTo(ChronoUnit.SECONDS),
                    hashes.isNarrowed() ? true : null));
  }

  /** When the first of the session and the tokens ends. */
  private Uni<Instant> expiryOf(CredentialHashes hashes, Caller caller) {
    List<Instant> ofTokens = caller.authenticatedTokens().stream().map(Token::expiresAt).toList();
    return hashes
        .sessionHash()
        .map(sessions::expiryOf)
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()))
        .map(
            ofSession ->
                Stream.concat(ofSession.stream(), ofTokens.stream()).min(Comparator.naturalOrder()))
        .map(first -> first.orElseThrow(() -> Access.unauthorized("the session has ended")));
  }

  /** The key that a signature names. With no session token, it is an access key. */
  public Uni<Key> open(String accessKeyId, String sessionToken) {
    if (!sessionToken.isEmpty()) {
      return Uni.createFrom().item(() -> openTemporary(accessKeyId, sessionToken));
    }
    return accessKeys
        .find(accessKeyId)
        .map(found -> found.orElseThrow(S3Keys::noSuchKey))
        .map(key -> new Key(key.secret(), key.hashes(), key.account(), Optional.of(key)));
  }

  /** Call this only once a signature has proved that the sender holds the key's secret. */
  public Uni<Caller> identify(RoutingContext context, Key key) {
    if (key.accessKey().isPresent()) {
      return callers
          .unsafeIdentifyByKey(context, key.accessKey().get())
          .map(caller -> caller.orElseThrow(S3Keys::noSuchKey));
    }
    return callers
        .unsafeIdentifyByHashes(context, key.hashes())
        .invoke(caller -> requireAlive(caller, key.hashes()));
  }

  private static S3Exception noSuchKey() {
    return S3Error.INVALID_ACCESS_KEY_ID.exception(
        "this is no access key of this CP, or it has ended; temporary credentials need their session token");
  }

  private static void requireAlive(Caller caller, CredentialHashes hashes) {
    if (!hashes.areAllValidFor(caller)) {
      throw S3Error.EXPIRED_TOKEN.exception(
          "a token behind these credentials has expired or was dropped; get new ones");
    }
  }

  private Key openTemporary(String accessKeyId, String sessionToken) {
    CredentialHashes.Unsealed content =
        CredentialHashes.unseal(seal, sessionToken)
            .or(() -> CredentialHashes.unseal(narrowedSeal, sessionToken))
            .filter(unsealed -> unsealed.members().path("id").asText().equals(accessKeyId))
            .orElseThrow(
                () ->
                    S3Error.INVALID_ACCESS_KEY_ID.exception(
                        "the access key and the session token are not a pair that this CP issued"));
    return new Key(
        secretOf(sessionToken),
        content.hashes(),
        content.members().path("account").asText(),
        Optional.empty());
  }

  private String secretOf(String sessionToken) {
    return HexFormat.of().formatHex(Hmac.sha256(secretsKey, sessionToken));
  }
}
