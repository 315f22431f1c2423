package dev.countersign.cp.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.protocol.PercentCoding;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The quick, seeded form of {@code .ci/fuzz}: random edits of each parser's valid inputs. */
class ParsersTest {
  private static final int EDITS = 4000;

  static List<Parsers.Parser> parsers() {
    return Parsers.ALL;
  }

  @ParameterizedTest
  @MethodSource("parsers")
  void editedInputIsRefusedOrKeepsThePromise(Parsers.Parser parser) {
    assertThat(Parsers.check(parser, parser.seeds().get(0)))
        .as("the first seed is accepted")
        .isTrue();
    Random random = new Random(Long.getLong("fuzz.seed", 1));
    for (int i = 0; i < EDITS; i++) {
      StringBuilder text = new StringBuilder(parser.seeds().get(i % parser.seeds().size()));
      for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
        edit(text, random);
      }
      try {
        Parsers.check(parser, text.toString());
      } catch (RuntimeException | AssertionError broken) {
        throw new AssertionError("for the input " + PercentCoding.encode(text.toString()), broken);
      }
    }
  }

  private static void edit(StringBuilder text, Random random) {
    int from = random.nextInt(text.length() + 1);
    int to = Math.min(text.length(), from + random.nextInt(6));
    switch (random.nextInt(4)) {
      case 0 -> text.delete(from, to);
      case 1 ->
          text.insert(
              random.nextInt(text.length() + 1),
              text.substring(from, to).repeat(1 + random.nextInt(20)));
      case 2 -> text.insert(from, (char) random.nextInt(256));
      default ->
          text.replace(from, to, String.valueOf("-0/9%.,;=\"<>\n ".charAt(random.nextInt(14))));
    }
  }
}
