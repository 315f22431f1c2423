package dev.countersign.it.durability;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.it.support.Testbed;
import java.security.MessageDigest;
import java.util.HexFormat;

/** Contents for objects. */
public final class Texts {
  private Texts() {}

  /** The label over and over, so that a part of one text cannot pass for a part of another. */
  public static String of(Object label, int length) {
    String unit = label + ";";
    return unit.repeat(length / unit.length() + 1).substring(0, length);
  }

  public static MessageDigest newMd5() {
    return Testbed.unchecked(() -> MessageDigest.getInstance("MD5"));
  }

  static String md5(String text) {
    return HexFormat.of().formatHex(newMd5().digest(text.getBytes(UTF_8)));
  }
}
