package dev.countersign.acp.identity;

import dev.countersign.protocol.InvalidInputException;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The rules for user and group names. Two spellings that Unicode holds equal become one name, and
 * stray spaces and control characters are refused, so that a deny rule cannot miss a name that
 * merely looks the same.
 */
public final class Names {
  public static final int MAX_LENGTH = 128;

  public static final String LOCAL = "local";
  private static final int MAX_EXTERNAL_LENGTH = 512;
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

  /** A local user's name, or SOURCE:NAME. */
  public static String anyUser(String text) {
    return isLocal(text) ? user(text) : qualified(text);
  }

  public static String anyGroup(String text) {
    return isLocal(text) ? group(text) : qualified(text);
  }

  /**
   * Another source's name for a user or a group, in that source's namespace. Empty if it is unfit.
   */
  public static Optional<String> within(String source, String name) {
    try {
      return Optional.of(qualified(source + ":" + name));
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }

  /** The form in which a directory's names are kept and compared, since it ignores their case. */
  public static String folded(String name) {
    String lower = Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    return Normalizer.normalize(lower, Normalizer.Form.NFC);
  }

  /** The same for a directory's group, which may be written SOURCE:NAME or SOURCE:DN. */
  public static String directoryGroup(String name) {
    return DistinguishedNames.normal(Normalizer.normalize(ownPart(name), Normalizer.Form.NFC))
        .map(dn -> folded(sourceOf(name)) + ":" + dn)
        .orElseGet(() -> folded(name));
  }

  public static boolean isDn(String name) {
    return DistinguishedNames.normal(ownPart(name)).isPresent();
  }

  static boolean isPrintable(String text) {
    return !UNPRINTABLE.matcher(text).find();
  }

  public static boolean isLocal(String name) {
    return !name.contains(":");
  }

  public static String sourceOf(String name) {
    return isLocal(name) ? LOCAL : name.substring(0, name.indexOf(':'));
  }

  public static String ownPart(String name) {
    return name.substring(name.indexOf(':') + 1);
  }

  private static String qualified(String text) {
    String source = sourceOf(text);
    if (!source.matches("[a-z0-9]+") || source.equals(LOCAL)) {
      throw new InvalidInputException(
          "before a colon stands the label of another source, in lower case; a local name has no colon");
    }
    return source + ":" + printable(ownPart(text), "a name", MAX_EXTERNAL_LENGTH);
  }

  private static String normal(String text, String what) {
    // Basic credentials end a name at a colon, which also keeps it free to mark a namespace.
    if (!isLocal(text)) {
      throw new InvalidInputException(what + " must not hold a colon");
    }
    return printable(text, what, MAX_LENGTH);
  }

  private static String printable(String text, String what, int maxLength) {
    String name = Normalizer.normalize(text, Normalizer.Form.NFC);
    if (name.isEmpty() || name.codePointCount(0, name.length()) > maxLength) {
      throw new InvalidInputException(what + " has from 1 to " + maxLength + " characters");
    }
    if (!isPrintable(name) || !name.strip().equals(name)) {
      throw new InvalidInputException(
          what + " must not hold control or format characters, or start or end with a space");
    }
    return name;
  }
}
