package dev.countersign.service.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Encrypts and authenticates small values that a client carries, and that any replica can open. */
public final class Seal {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final byte[] key;

  /** What is sealed for one purpose does not open for another. */
  public Seal(String secret, String purpose) {
    this.key = Hmac.sha256(secret.getBytes(UTF_8), "seal " + purpose);
  }

  /** The value in base64url. */
  public String encrypt(JsonNode value) {
    String nonce = Secrets.random(NONCE_BYTES);
    try {
      return nonce
          + Base64Url.encode(cipher(Cipher.ENCRYPT_MODE, nonce).doFinal(Json.bytes(value)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has AES-GCM", e);
    }
  }

  /** Empty unless {@link #encrypt} made the text, with this secret and purpose. */
  public Optional<JsonNode> decrypt(String sealed) {
    int nonceLength = NONCE_BYTES * 4 / 3;
    if (sealed.length() <= nonceLength + TAG_BITS / 6) {
      return Optional.empty();
    }
    try {
      Cipher cipher = cipher(Cipher.DECRYPT_MODE, sealed.substring(0, nonceLength));
      return Optional.of(
          Json.parse(cipher.doFinal(Base64.getUrlDecoder().decode(sealed.substring(nonceLength)))));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private Cipher cipher(int mode, String nonce) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode,
        new SecretKeySpec(key, "AES"),
        new GCMParameterSpec(TAG_BITS, Base64.getUrlDecoder().decode(nonce)));
    return cipher;
  }
}
