package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;

/** Random secrets and their hashes. */
public final class Secrets {
  private Secrets() {}

  /** Fresh random bytes in base64url. */
  public static String random(int byteCount) {
    byte[] bytes = new byte[byteCount];
    source().nextBytes(bytes);
    return Base64Url.encode(bytes);
  }

  /** The SHA-256 of the text, in base64url. */
  public static String sha256(String text) {
    try {
      return Base64Url.encode(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  /** Compares in a time that shows neither the content nor the length of the expected secret. */
  public static boolean equal(String given, String expected) {
    return MessageDigest.isEqual(sha256(given).getBytes(UTF_8), sha256(expected).getBytes(UTF_8));
  }

  // Never a static field: a native image would freeze its seed at build time.
  static SecureRandom source() {
    return new SecureRandom();
  }
}
