package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final Instant FIVE = Instant.parse("2026-12-24T05:00:00Z");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-12-24T05:00:00Z",
        "2026-12-24t05:00:00.000z",
        "2026-12-24T05:00Z",
        "2026-12-24T07:00:00+02:00",
        "2026-12-24T05:00:00",
        "2026-12-24 05:00",
        " 2026-12-24  5:00 UTC ",
        "2026-12-24 00:00:00 -0500",
        "2026-12-24 06:00:00+01",
        "24 Dec 2026, 05:00 UTC",
        "24\u00a0dec 2026 05:00",
        "24 December 2026, 05:00 GMT"
      })
  void readsATimeAsPeopleTypeOrPasteIt(String typed) {
    assertThat(Times.parse(typed)).isEqualTo(FIVE);
    assertThat(Times.parsePast(typed, Instant.MAX)).isEqualTo(FIVE);
  }

  @Test
  void aDateStartsAtMidnight() {
    assertThat(Times.parse("2026-12-24")).isEqualTo("2026-12-24T00:00:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"7d", "1w", "7 days ago", "168h"})
  void anAgeCountsBackFromNow(String typed) {
    assertThat(Times.parsePast(typed, FIVE)).isEqualTo("2026-12-17T05:00:00Z");
    assertThatThrownBy(() -> Times.parse(typed)).isInstanceOf(InvalidInputException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "7",
        "9999999999w",
        "01/02/2026",
        "2026-02-30",
        "30 Feb 2026",
        "2026-12-24 25:00",
        "2026-12-24 05:00 CST",
        "2026-12-24 05:00 PM",
        "2026-12-24T05:00+19:00"
      })
  void refusesWhatIsAmbiguousOrImpossible(String typed) {
    assertThatThrownBy(() -> Times.parsePast(typed, FIVE))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("2030-01-31 12:00");
  }
}
