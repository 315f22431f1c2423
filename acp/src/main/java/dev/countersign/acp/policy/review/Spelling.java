package dev.countersign.acp.policy.review;

import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Invisibles;
import dev.countersign.protocol.Text;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The ways in which people mistype a name. Nothing here takes part in a decision. */
public final class Spelling {
  private static final int MIN_FOR_ONE_TYPO = 3;
  private static final int MIN_FOR_TWO_TYPOS = 9;
  private static final Pattern NO_LETTER = Pattern.compile("[^\\p{L}\\p{N}]");
  private static final Pattern BETWEEN_NAMES =
      Pattern.compile("\\s*[,;|]\\s*|\\s+(?:and|or|-)\\s+");
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[\\s,;|/\\\\<>()]+");

  private Spelling() {}

  /** Runs a check of a name, and adds to its refusal the name that would have passed. */
  public static String suggesting(String text, UnaryOperator<String> check) {
    try {
      return check.apply(text);
    } catch (InvalidInputException refusal) {
      String meant;
      try {
        meant = check.apply(tidied(text));
      } catch (InvalidInputException stillUnfit) {
        throw refusal;
      }
      throw new InvalidInputException(
          refusal.getMessage() + "; did you mean " + quoted(meant) + "?");
    }
  }

  static String quoted(String name) {
    return '"' + Invisibles.escaped(Text.abridged(name, Names.MAX_LENGTH)) + '"';
  }

  /** The name without its source, case, accents, punctuation and what cannot be seen. */
  static String folded(String name) {
    String own = Names.ownPart(name);
    String plain = Normalizer.normalize(Invisibles.removed(own), Normalizer.Form.NFKD);
    String letters = NO_LETTER.matcher(plain).replaceAll("");
    return letters.isEmpty() ? own : letters.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** The names on a line that seems to be a list. */
  static List<String> listed(String line) {
    return BETWEEN_NAMES.splitAsStream(line).filter(part -> !part.isEmpty()).toList();
  }

  static List<String> words(String line) {
    return BETWEEN_WORDS.splitAsStream(line).filter(part -> !part.isEmpty()).toList();
  }

  /** Whether a letter is added, dropped, changed or swapped with the next; in long names, two. */
  static boolean differByTypo(String first, String second) {
    int length = Math.max(first.length(), second.length());
    return length >= MIN_FOR_ONE_TYPO
        && within(first, 0, second, 0, length >= MIN_FOR_TWO_TYPOS ? 2 : 1);
  }

  private static boolean within(String a, int fromA, String b, int fromB, int edits) {
    if (Math.abs((a.length() - fromA) - (b.length() - fromB)) > edits) {
      return false;
    }
    int i = fromA;
    int j = fromB;
    while (i < a.length() && j < b.length() && a.charAt(i) == b.charAt(j)) {
      i++;
      j++;
    }
    if (i == a.length() || j == b.length()) {
      return true;
    }
    if (edits == 0) {
      return false;
    }
    boolean swapped = a.regionMatches(i, b, j + 1, 1) && a.regionMatches(i + 1, b, j, 1);
    return within(a, i + 1, b, j + 1, edits - 1)
        || within(a, i + 1, b, j, edits - 1)
        || within(a, i, b, j + 1, edits - 1)
        || (swapped && within(a, i + 2, b, j + 2, edits - 1));
  }

  private static String tidied(String text) {
    String name = Invisibles.removed(text).replaceAll("\\p{Z}", " ").strip();
    String qualified = Names.isLocal(name) ? name.replaceFirst("^(\\w+)/", "$1:") : name;
    String source = Names.sourceOf(qualified).strip().toLowerCase(Locale.ROOT);
    return (source.equals(Names.LOCAL) ? "" : source + ":") + Names.ownPart(qualified).strip();
  }
}
