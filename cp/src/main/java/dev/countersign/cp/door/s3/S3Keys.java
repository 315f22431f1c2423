package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answer;
import dev.countersign.service.secret.Hmac;
import dev.countersign.service.secret.Seal;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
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

/**
 * S3 credentials. The session token holds the sealed hashes of the caller's tokens, and the secret
 * is derived from it. So nothing is stored, and the credentials end when those tokens do.
 */
@Singleton
public class S3Keys {
  /**
   * @param account what a path with no {@code /s3/ACCOUNT} means; may be empty
   */
  record Key(String secret, CredentialHashes hashes, String account) {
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
      @JsonProperty("Expiration") Instant expiration)
      implements Answer {
    @Override
    public String toString() {
      return "S3 credentials";
    }
  }

  private final Seal seal;
  private final byte[] secretsKey;
  private final Sessions sessions;

  S3Keys(CpSettings settings, Sessions sessions) {
    this.seal = new Seal(settings.sealSecret(), "S3 session token");
    this.secretsKey = Hmac.sha256(settings.sealSecret().getBytes(UTF_8), "S3 secret");
    this.sessions = sessions;
  }

  public Uni<Issued> issue(Credentials credentials, Caller caller, String account) {
    Optional<String> owned = caller.user().filter(CpUser::owner).map(CpUser::account);
    if (owned.isEmpty() && caller.authenticatedTokens().isEmpty()) {
      throw Access.unauthorized(
          "S3 credentials are for an authenticated token or an owner's session");
    }
    CredentialHashes hashes = CredentialHashes.of(credentials, caller);
    String id =
        "CS" + UUID.randomUUID().toString().replace("-", "").substring(14).toUpperCase(Locale.ROOT);
    String sealed =
        hashes.seal(
            seal,
            Json.object()
                .put("id", id)
                .put(
                    "account",
                    account.isEmpty() ? owned.orElse("") : Name.ofAccount(account).account()));
    return expiryOf(hashes, caller)
        .map(
            expiry ->
                new Issued(
                    1, id, secretOf(sealed), sealed, expiry.truncatedTo(ChronoUnit.SECONDS)));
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

  Key open(String accessKeyId, String sessionToken) {
    CredentialHashes.Unsealed content =
        CredentialHashes.unseal(seal, sessionToken)
            .filter(unsealed -> unsealed.members().path("id").asText().equals(accessKeyId))
            .orElseThrow(
                () ->
                    S3Error.INVALID_ACCESS_KEY_ID.exception(
                        "the access key and the session token are not a pair that this CP issued"));
    return new Key(
        secretOf(sessionToken), content.hashes(), content.members().path("account").asText());
  }

  private String secretOf(String sessionToken) {
    return HexFormat.of().formatHex(Hmac.sha256(secretsKey, sessionToken));
  }
}
