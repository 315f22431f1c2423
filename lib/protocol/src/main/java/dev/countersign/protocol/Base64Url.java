package dev.countersign.protocol;

import java.util.Base64;

/** Unpadded base64url (RFC 7515 section 2), with exactly one spelling for each value. */
public final class Base64Url {
  private static final Base64.Encoder ENCODER = Base64.getUrlEncoder().withoutPadding();

  private Base64Url() {}

  public static String encode(byte[] bytes) {
    return ENCODER.encodeToString(bytes);
  }

  public static byte[] decode(String text) {
    byte[] bytes;
    try {
      bytes = Base64.getUrlDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("not base64url");
    }
    // The JDK also takes padding and stray low bits, which would give one key several ids.
    if (!encode(bytes).equals(text)) {
      throw new InvalidInputException("not canonical base64url without padding");
    }
    return bytes;
  }
}
