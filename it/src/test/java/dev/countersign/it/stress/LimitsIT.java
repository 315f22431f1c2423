package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.LongFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Tries each row of the table in docs/limits.md at its limit, and at one more. */
@FullSuite
class LimitsIT {
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| ([^|]+) \\| ([0-9,]+)[^|]* \\| ([0-9]{3}) \\|$");
  private static final Probes PROBES = new Probes();

  @AfterAll
  static void tidy() {
    PROBES.removeSeeded();
  }

  @TestFactory
  Stream<DynamicTest> theLimitPassesAndOneMoreDoesNot() throws IOException {
    List<MatchResult> rows =
        ROW.matcher(Files.readString(Testbed.home().resolve("docs/limits.md"))).results().toList();
    assertThat(rows)
        .extracting(row -> row.group(1))
        .containsExactlyInAnyOrderElementsOf(PROBES.byInput().keySet());
    return rows.stream()
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row.group(1),
                    () -> {
                      long limit = Long.parseLong(row.group(2).replace(",", ""));
                      LongFunction<Integer> probe = PROBES.byInput().get(row.group(1));
                      assertThat(probe.apply(limit)).as("at the limit").isLessThan(400);
                      assertThat(probe.apply(limit + 1))
                          .as("above it")
                          .isEqualTo(Integer.parseInt(row.group(3)));
                    }));
  }
}
