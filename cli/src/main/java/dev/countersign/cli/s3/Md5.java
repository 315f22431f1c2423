package dev.countersign.cli.s3;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;

/** The ways in which S3 writes an MD5, which is its check for accidents. */
final class Md5 {
  private Md5() {}

  static String hex(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no MD5", e);
    }
  }

  static String base64(String hex) {
    return Base64.getEncoder().encodeToString(HexFormat.of().parseHex(hex));
  }

  /** The ETag of the object that parts with these MD5s make. */
  static String ofParts(List<String> parts) {
    return hex(HexFormat.of().parseHex(String.join("", parts))) + "-" + parts.size();
  }
}
