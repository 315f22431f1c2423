package dev.countersign.cli.guard;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.protocol.Wire;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A row of an Access Table as people write it: {@code 1,2}, {@code 1-3}, any or none. */
final class Levels {
  static final Set<Integer> ANY =
      IntStream.rangeClosed(0, Wire.MAX_LEVEL).boxed().collect(Collectors.toUnmodifiableSet());
  private static final Pattern RANGE = Pattern.compile("([0-9]{1,3})(?:-([0-9]{1,3}))?");

  private Levels() {}

  static Set<Integer> parse(String text) {
    if (text.equals("any") || text.equals("none")) {
      return text.equals("any") ? ANY : Set.of();
    }
    Set<Integer> levels = new TreeSet<>();
    for (String part : text.split(",", -1)) {
      Matcher range = RANGE.matcher(part.strip());
      if (!range.matches()) {
        throw invalid(text);
      }
      int first = Integer.parseInt(range.group(1));
      int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
      if (first > last || last > Wire.MAX_LEVEL) {
        throw invalid(text);
      }
      IntStream.rangeClosed(first, last).forEach(levels::add);
    }
    return levels;
  }

  static String format(Set<Integer> levels) {
    if (levels.isEmpty() || levels.equals(ANY)) {
      return levels.isEmpty() ? "none" : "any";
    }
    return levels.stream().sorted().map(String::valueOf).collect(Collectors.joining(","));
  }

  private static InvalidInputException invalid(String text) {
    return new InvalidInputException(
        "\"%s\" is no list of levels from 0 to %d; write 1,2 or 1-3 or any or none"
            .formatted(Text.abridged(text), Wire.MAX_LEVEL));
  }
}
