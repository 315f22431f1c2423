package dev.countersign.cp.door.s3;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash by which requests and their bodies are signed. */
final class Sha256 {
  private Sha256() {}

  static MessageDigest start() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no SHA-256", e);
    }
  }
}
