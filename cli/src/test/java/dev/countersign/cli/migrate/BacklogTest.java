package dev.countersign.cli.migrate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.s3.S3Version;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A history is a word: each letter is a version's content, and a dash a delete marker. */
class BacklogTest {
  private static final Instant WRITTEN = Instant.parse("2030-01-01T00:00:00.9Z");
  private static final Instant COPIED = Instant.parse("2030-01-01T00:00:00Z");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ab-c | ''   | ab-c | a first run
          ab-c | ab   | -c   | a run that was cut short
          ab-c | ab-c | ''   | nothing new
          aba  | ab   | a    | the same content again
          bcd  | abc  | d    | the source has dropped its oldest
          abc  | c    | abc  | only the current one was copied before
          abc  | cabc | ''   | and the run after that
          ab   | abx  | b    | something else was written on top
          ab   | ab-  | b    | the copy was deleted
          ab   | abxb | ''   | and the run after that
          """)
  void itIsWhatTheDestinationLacks(String source, String copies, String expected, String why)
      throws IOException {
    assertThat(backlog(history(source, WRITTEN), history(copies, COPIED), false))
        .as(why)
        .isEqualTo(expected);
  }

  @Test
  void aCurrentVersionThatIsNewerThanItsCopyIsCopiedAgain() throws IOException {
    assertThat(backlog(history("ab", WRITTEN.plusSeconds(1)), history("ab", COPIED), false))
        .isEqualTo("b");
  }

  @Test
  void anotherEtagIsACopyOnlyIfTheSourcesCannotBeReproduced() throws IOException {
    assertThat(backlog(history("a", WRITTEN), history("x", COPIED), true)).isEmpty();
    assertThat(backlog(history("a", WRITTEN), history("x", COPIED), false)).isEqualTo("a");
    assertThat(backlog(history("a", WRITTEN), history("-", COPIED), true)).isEqualTo("a");
  }

  private static String backlog(List<S3Version> source, List<S3Version> copies, boolean inDoubt)
      throws IOException {
    return Backlog.of(source, copies, (version, copy) -> inDoubt).stream()
        .map(S3Version::etag)
        .collect(Collectors.joining());
  }

  private static List<S3Version> history(String word, Instant time) {
    return IntStream.range(0, word.length())
        .mapToObj(
            i ->
                new S3Version(
                    "k",
                    "id",
                    i == word.length() - 1,
                    word.charAt(i) == '-',
                    1,
                    word.substring(i, i + 1),
                    time))
        .toList();
  }
}
