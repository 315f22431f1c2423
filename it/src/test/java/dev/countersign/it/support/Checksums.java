package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.HexFormat;

public final class Checksums {
  private Checksums() {}

  /** The ETag of an object that holds this text. */
  public static String md5(String text) {
    return Testbed.unchecked(
        () ->
            HexFormat.of()
                .formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8))));
  }
}
