package dev.countersign.service.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** HMAC, with SHA-256 wherever the choice is ours. */
public final class Hmac {
  private Hmac() {}

  public static byte[] sha256(byte[] key, byte[] message) {
    return mac("HmacSHA256", key, message);
  }

  public static byte[] sha256(byte[] key, String message) {
    return sha256(key, message.getBytes(UTF_8));
  }

  public static byte[] sha1(byte[] key, byte[] message) {
    return mac("HmacSHA1", key, message);
  }

  private static byte[] mac(String algorithm, byte[] key, byte[] message) {
    try {
      Mac mac = Mac.getInstance(algorithm);
      mac.init(new SecretKeySpec(key, algorithm));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has " + algorithm, e);
    }
  }
}
