package dev.countersign.cp.name;

import static dev.countersign.cp.name.Quirk.ACCENTS;
import static dev.countersign.cp.name.Quirk.ASCII_CASE;
import static dev.countersign.cp.name.Quirk.COMPATIBILITY;
import static dev.countersign.cp.name.Quirk.INVISIBLES;
import static dev.countersign.cp.name.Quirk.LETTER_CASE;
import static dev.countersign.cp.name.Quirk.UNICODE_FORM;

import java.text.Normalizer;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How one store compares names. No probe can learn a store's tables for all of Unicode, so there
 * are two keys: names with one {@link #sureKey} are one object, names with different {@link
 * #looseKey}s are two, and for the pairs in between callers must be safe either way.
 *
 * @param shown what the store was seen to do
 * @param suspected what could not be tried
 */
public record NameRules(Set<Quirk> shown, Set<Quirk> suspected) {
  public static final NameRules EXACT = new NameRules(Set.of(), Set.of());
  public static final NameRules UNKNOWN = new NameRules(Set.of(), EnumSet.allOf(Quirk.class));

  private static final Pattern INVISIBLE =
      Pattern.compile("[\\p{Cf}\\u034F\\uFE00-\\uFE0F\\x{E0100}-\\x{E01EF}]");
  private static final Pattern MARK = Pattern.compile("\\p{Mn}");

  public NameRules {
    shown = Set.copyOf(shown);
    suspected = Set.copyOf(suspected);
  }

  public boolean isExact() {
    return shown.isEmpty() && suspected.isEmpty();
  }

  public boolean mayHave(Quirk quirk) {
    return shown.contains(quirk) || suspected.contains(quirk);
  }

  /** Whether the store may answer for one spelling with an object that has another. */
  public boolean mayFold() {
    return mayIgnoreCase()
        || mayHave(UNICODE_FORM)
        || mayHave(COMPATIBILITY)
        || mayHave(ACCENTS)
        || mayHave(INVISIBLES);
  }

  /** A quirk that is known to alter this {@code /container/object}. */
  public Optional<Quirk> altering(String path) {
    return firstAltering(shown, path);
  }

  /** The same, or one that might. */
  public Optional<Quirk> perhapsAltering(String path) {
    return altering(path).or(() -> firstAltering(suspected, path));
  }

  public String sureKey(String path) {
    String composed =
        shown.contains(UNICODE_FORM) ? Normalizer.normalize(path, Normalizer.Form.NFC) : path;
    StringBuilder key = new StringBuilder(composed.length());
    composed.codePoints().map(this::surelyLowered).forEach(key::appendCodePoint);
    return key.toString();
  }

  public String looseKey(String path) {
    if (!mayFold()) {
      return path;
    }
    if (path.chars().allMatch(c -> c < 0x80)) {
      return mayIgnoreCase() ? path.toLowerCase(Locale.ROOT) : path;
    }
    return Stream.of(path.split("/", -1)).map(this::loosePart).collect(Collectors.joining("/"));
  }

  /** A sentence for the operator. */
  public String describe() {
    String seen = "the store " + (isExact() ? "keeps every name apart" : listed(shown));
    String open = "it is not known whether the store " + listed(suspected);
    return suspected.isEmpty() ? seen : shown.isEmpty() ? open : seen + ", and " + open;
  }

  private static String listed(Set<Quirk> quirks) {
    return quirks.stream().sorted().map(Quirk::description).collect(Collectors.joining(", "));
  }

  private boolean mayIgnoreCase() {
    return mayHave(ASCII_CASE) || mayHave(LETTER_CASE);
  }

  private int surelyLowered(int c) {
    int lower = Character.toLowerCase(c);
    boolean isIgnored =
        c < 0x80
            ? shown.contains(ASCII_CASE)
            : shown.contains(LETTER_CASE) && isOldLetter(c) && Character.toUpperCase(lower) == c;
    return isIgnored ? lower : c;
  }

  /** The Latin, Greek and Cyrillic capitals that the oldest case tables have. */
  private static boolean isOldLetter(int c) {
    return c < 0x180 || (c >= 0x386 && c <= 0x3AB) || (c >= 0x401 && c <= 0x42F && c != 0x40D);
  }

  private String loosePart(String part) {
    String key = folded(INVISIBLE.matcher(part).replaceAll(""), Normalizer.Form.NFD);
    if (mayHave(COMPATIBILITY)) {
      // A part must stay one part.
      key = folded(key, Normalizer.Form.NFKD).replace('/', '\u2215');
    }
    return mayHave(ACCENTS) ? MARK.matcher(key).replaceAll("") : key;
  }

  /** The round trip joins ß with ss, and ı with i. */
  private String folded(String text, Normalizer.Form form) {
    String decomposed = Normalizer.normalize(text, form);
    if (!mayIgnoreCase()) {
      return decomposed;
    }
    String lower =
        decomposed.toLowerCase(Locale.ROOT).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
    return Normalizer.normalize(lower, form).replace('ς', 'σ').replace("i\u0307", "i");
  }

  private static Optional<Quirk> firstAltering(Set<Quirk> quirks, String path) {
    return quirks.stream().filter(quirk -> quirk.alters(path)).min(Quirk::compareTo);
  }
}
