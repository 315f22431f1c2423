package dev.countersign.protocol;

import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The characters that make text look other than it is: they have no shape, or reorder the rest. */
public final class Invisibles {
  /** Joiners and variation selectors, which emoji and some scripts need beside their own signs. */
  private static final String SHAPING = "\\u200C\\u200D\\u180B-\\u180F\\uFE00-\\uFE0F";

  private static final String BLANK =
      "\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}\\u034F\\u115F\\u1160\\u17B4\\u17B5\\u2800\\u3164\\uFFA0"
          + "\\x{E0000}-\\x{E0FFF}";

  private static final Pattern ANY = Pattern.compile("[" + BLANK + SHAPING + "]");
  private static final Pattern IS_SHAPING = Pattern.compile("[" + SHAPING + "]");

  /** Latin, Greek and Cyrillic, which come before this, have no use for shaping. */
  private static final int FIRST_SHAPED = 0x0590;

  private static final String KEYCAP = Character.toString(0x20E3);

  private Invisibles() {}

  /** Escapes in JSON's way, so a line of JSON keeps its meaning. */
  public static String escaped(String text) {
    return replaced(text, Invisibles::escape);
  }

  public static String removed(String text) {
    return replaced(text, character -> "");
  }

  /** Replaces each such character, unless it shapes the sign before it. */
  public static String replaced(String text, UnaryOperator<String> replacement) {
    return ANY.matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    shapes(text, found.start())
                        ? found.group()
                        : replacement.apply(found.group())));
  }

  private static boolean shapes(String text, int at) {
    if (at == 0 || !IS_SHAPING.matcher(text.substring(at, at + 1)).matches()) {
      return false;
    }
    int before = text.codePointBefore(at);
    return text.startsWith(KEYCAP, at + 1)
        || (Character.getType(before) != Character.FORMAT
            && (before >= FIRST_SHAPED || Character.getType(before) == Character.OTHER_SYMBOL));
  }

  private static String escape(String character) {
    return character.chars().mapToObj("\\u%04x"::formatted).collect(Collectors.joining());
  }
}
