package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** Checks on text that came from outside. */
public final class Text {
  private static final int QUOTE_LENGTH = 80;

  private Text() {}

  /** Whether the text survives UTF-8 and a database column unchanged. */
  public static boolean isStorable(String text) {
    return text.codePoints().noneMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE);
  }

  /** A short form of the text that is safe to quote in a one-line message. */
  public static String abridged(String text) {
    return abridged(text, QUOTE_LENGTH);
  }

  public static String abridged(String text, int maxCharacters) {
    StringBuilder quote = new StringBuilder();
    text.codePoints()
        .limit(maxCharacters)
        .map(
            c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE ? '?' : c)
        .forEach(quote::appendCodePoint);
    return quote.length() < text.length() ? quote + "..." : quote.toString();
  }

  /** Decodes UTF-8, and refuses malformed bytes rather than replacing them. */
  public static String strictUtf8(byte[] bytes, String what) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new InvalidInputException(what + " is not valid UTF-8");
    }
  }
}
