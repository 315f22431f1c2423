package dev.countersign.it.names;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Other spellings of a name of the form {@code folder/file}, which some store takes for it. */
final class NearNames {
  private static final List<UnaryOperator<String>> EDITS =
      List.of(
          name -> name.replace("/", "//"),
          name -> "/" + name,
          name -> name.replace('/', '\\'),
          name -> "x\\..\\" + name,
          name -> "x/../" + name,
          name -> name.replace("/", "/./"),
          name -> name.replace("/", "%2F"),
          name -> name.replace(" ", "%20"),
          name -> name.replace(' ', '+'),
          name -> name.replace("/", " /"),
          name -> name.replace("/", "./"),
          name -> name.replace("/", "\uFF0F"),
          name -> name.replace("/", "\u200C/"),
          name -> name.replace("/", "__XLDIR__/"),
          name -> " " + name,
          name -> name + " ",
          name -> name + ".",
          name -> name + "/",
          name -> name + "/x",
          name -> name + "?x",
          name -> name + "#x",
          name -> name + ";x",
          name -> name.replace(".txt", ""),
          name -> name.replaceFirst("/.*", ""),
          name -> name.replaceFirst("/.*", "__XLDIR__"),
          name -> name.toUpperCase(Locale.ROOT),
          name -> name.replaceFirst("s", "S"),
          name -> name.replaceFirst("s", "\u017F"),
          name -> name.replace('\u00e9', '\u00c9'),
          name -> name.replace('\u00e9', 'e'),
          name -> Normalizer.normalize(name, Normalizer.Form.NFD));

  private NearNames() {}

  /** Each edit alone, and then random pairs of them. */
  static List<String> of(String name, long seed, int pairs) {
    Random random = new Random(seed);
    List<String> names = new ArrayList<>(EDITS.stream().map(edit -> edit.apply(name)).toList());
    for (int i = 0; i < pairs; i++) {
      names.add(pick(random).andThen(pick(random)).apply(name));
    }
    return names.stream()
        .filter(other -> !other.equals(name) && !other.isEmpty())
        .distinct()
        .toList();
  }

  private static UnaryOperator<String> pick(Random random) {
    return EDITS.get(random.nextInt(EDITS.size()));
  }
}
