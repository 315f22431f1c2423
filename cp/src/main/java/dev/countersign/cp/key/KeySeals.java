package dev.countersign.cp.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import dev.countersign.service.secret.Hmac;
import dev.countersign.service.secret.Seal;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Encrypts a key's secret together with all that the key stands for. So a copy of the database
 * gives no secret, and a change to it widens no key. The secret is random and not derived, so the
 * seal secret alone gives none either, and can be replaced while the keys live on.
 */
@Singleton
class KeySeals {
  /** A sealed key, with the fingerprint of the seal secret that opens it. */
  record Sealed(String text, String by) {}

  private record Named(Seal seal, String fingerprint) {
    static Named of(String secret) {
      byte[] mac = Hmac.sha256(secret.getBytes(UTF_8), "fingerprint for access keys");
      return new Named(new Seal(secret, "access key"), Base64Url.encode(mac).substring(0, 16));
    }
  }

  private final Named current;
  private final Optional<Named> second;

  KeySeals(CpSettings settings) {
    this.current = Named.of(settings.sealSecret());
    this.second =
        settings
            .secondSealSecret()
            .map(Named::of)
            .filter(it -> !it.fingerprint().equals(current.fingerprint()));
  }

  Sealed seal(AccessKey key) {
    String text =
        key.hashes()
            .seal(
                current.seal(),
                Json.object()
                    .put("id", key.id())
                    .put("secret", key.secret())
                    .put("account", key.account()));
    return new Sealed(text, current.fingerprint());
  }

  /** Empty if neither seal secret opens it, or if it was sealed for another id. */
  Optional<AccessKey> open(String id, Sealed sealed) {
    return all()
        .filter(named -> named.fingerprint().equals(sealed.by()))
        .findFirst()
        .flatMap(named -> CredentialHashes.unseal(named.seal(), sealed.text()))
        .map(KeySeals::keyIn)
        .filter(key -> key.id().equals(id));
  }

  /** Of the seal secret that is on its way out, if one is set. */
  Optional<String> secondFingerprint() {
    return second.map(Named::fingerprint);
  }

  List<String> fingerprints() {
    return all().map(Named::fingerprint).toList();
  }

  private Stream<Named> all() {
    return Stream.concat(Stream.of(current), second.stream());
  }

  private static AccessKey keyIn(CredentialHashes.Unsealed content) {
    JsonNode members = content.members();
    return new AccessKey(
        members.path("id").asText(),
        members.path("secret").asText(),
        members.path("account").asText(),
        content.hashes());
  }
}
