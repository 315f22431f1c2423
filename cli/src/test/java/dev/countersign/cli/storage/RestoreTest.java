package dev.countersign.cli.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.client.Location;
import dev.countersign.client.Version;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestoreTest {
  private static final Location NAME = Location.parse("https://cp.example/v1/a/c/o");

  /** Each letter is a version and each dash a delete, half a second into its own second. */
  @ParameterizedTest
  @CsvSource({
    "ab-,,b", "ab--,,b", "ab,,", "-,,", "abc,1,b", "abc,2,", "abc,9,", "abc,-1,", "a-c,1,",
    "ab-,0,a"
  })
  void itChoosesWhatWasThereThenOrElseWhatWasDeleted(String story, Integer second, String chosen) {
    List<Version> newestFirst =
        IntStream.iterate(story.length() - 1, i -> i >= 0, i -> i - 1)
            .mapToObj(
                i ->
                    new Version(
                        NAME,
                        story.substring(i, i + 1),
                        i == story.length() - 1,
                        story.charAt(i) == '-',
                        0,
                        "",
                        Instant.ofEpochMilli(1000L * i + 500)))
            .toList();

    assertThat(Restore.choose(newestFirst, Optional.ofNullable(second).map(Instant::ofEpochSecond)))
        .map(Version::id)
        .isEqualTo(Optional.ofNullable(chosen));
  }
}
