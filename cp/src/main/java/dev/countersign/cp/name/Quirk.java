package dev.countersign.cp.name;

import java.text.Normalizer;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A way in which a store takes one name for another. Where the store alters a name, that name is
 * refused. Where it keeps the spelling but compares loosely, guards compare as it does.
 */
public enum Quirk {
  JOINS_SLASHES("joins slashes", "have an empty part between slashes", "//"),
  BACKSLASH("takes a backslash for a slash", "hold a backslash", "\\\\"),
  TRIMS_SPACES(
      "trims spaces",
      "have a part with a space at either end",
      "/[\\s\\p{Z}\\x85]|[\\s\\p{Z}\\x85](/|\\z)"),
  TRIMS_DOTS("trims dots", "have a part that ends in a dot", "\\.(/|\\z)"),
  DECODES_TWICE("decodes names twice", "hold % and two hexadecimal digits", "%u?\\p{XDigit}{2}"),
  PLUS("takes a plus for a space", "hold a plus", "\\+"),
  CUTS_QUERY("cuts names at ? or #", "hold ? or #", "[?#]"),
  CUTS_PARAMETERS("cuts names at a semicolon", "hold a semicolon", ";"),
  STREAMS("takes a colon for the start of a stream's name", "hold a colon", ":"),
  SHORT_NAMES("knows files by short names too", "hold ~ and a digit", "~[0-9]"),
  /** MinIO stores the object {@code a/} under this ending. */
  FOLDER_SUFFIX("reserves __XLDIR__", "have a part that ends in __XLDIR__", "__XLDIR__(/|\\z)"),
  /** SeaweedFS keeps unfinished uploads and older versions there. */
  SYSTEM_FOLDERS(
      "reserves .uploads and .versions",
      "start with the part .uploads, or have a part that ends in .versions",
      "\\A/[^/]*/\\.uploads(/|\\z)|\\A/[^/]*/.*\\.versions(/|\\z)"),
  COMPATIBILITY(
      "takes full-width letters and the like for plain ones",
      "hold a character that stands for a slash, a dot, a space or %",
      Quirk::hidesPunctuation),
  ASCII_CASE("ignores case"),
  LETTER_CASE("ignores case outside ASCII"),
  UNICODE_FORM("ignores the Unicode form"),
  ACCENTS("ignores accents"),
  INVISIBLES("ignores invisible characters"),
  FINAL_SLASH("takes a folder for an object"),
  /** Such as Apache's MultiViews, which answers for {@code a} with {@code a.txt}. */
  GUESSES("answers for a missing name with a similar one");

  private final String description;
  private final String rule;

  @SuppressWarnings("ImmutableEnumChecker") // These predicates have no state.
  private final Predicate<String> alters;

  Quirk(String description) {
    this(description, "", path -> false);
  }

  Quirk(String description, String rule, String pattern) {
    this(description, rule, Pattern.compile(pattern, Pattern.DOTALL).asPredicate());
  }

  Quirk(String description, String rule, Predicate<String> alters) {
    this.description = description;
    this.rule = rule;
    this.alters = alters;
  }

  /** Completes "the store ...". */
  public String description() {
    return description;
  }

  /** Completes "a name cannot ...". */
  public String rule() {
    return rule;
  }

  /** Whether such a store would alter this {@code /container/object}. */
  boolean alters(String path) {
    return alters.test(path);
  }

  private static boolean hidesPunctuation(String path) {
    return path.codePoints()
        .filter(c -> c > 0x7F)
        .mapToObj(c -> Normalizer.normalize(Character.toString(c), Normalizer.Form.NFKC))
        .anyMatch(plain -> plain.chars().anyMatch(c -> "/\\. %".indexOf(c) >= 0));
  }
}
