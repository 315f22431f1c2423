package dev.countersign.acp.identity;

import dev.countersign.protocol.InvalidInputException;
import java.text.Normalizer;
import java.util.regex.Pattern;

/**
 * The rules for user and group names. Two spellings that Unicode holds equal become one name, and
 * stray spaces and control characters are refused, so that a deny rule cannot miss by a hair.
 */
public final class Names {
  public static final int MAX_LENGTH = 128;

  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}]|[\\p{Z}&&[^ ]]");

  private Names() {}

  /** Returns the name in its normal form, or refuses it. */
  public static String user(String text) {
    String name = normal(text, "a user's name");
    if (name.contains("/") || name.equals(".") || name.equals("..")) {
      throw new InvalidInputException("a user's name must not hold a slash, or be . or ..");
    }
    return name;
  }

  /** Returns the name in its normal form, or refuses it. */
  public static String group(String text) {
    return normal(text, "a group's name");
  }

  private static String normal(String text, String what) {
    String name = Normalizer.normalize(text, Normalizer.Form.NFC);
    if (name.isEmpty() || name.codePointCount(0, name.length()) > MAX_LENGTH) {
      throw new InvalidInputException(what + " has from 1 to " + MAX_LENGTH + " characters");
    }
    if (UNPRINTABLE.matcher(name).find() || !name.strip().equals(name)) {
      throw new InvalidInputException(
          what + " must not hold control or format characters, or start or end with a space");
    }
    // Basic credentials end a name at a colon, which also keeps it free to mark a namespace.
    if (name.contains(":")) {
      throw new InvalidInputException(what + " must not hold a colon");
    }
    return name;
  }
}
