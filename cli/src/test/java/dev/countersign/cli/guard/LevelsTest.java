package dev.countersign.cli.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.InvalidInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LevelsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"2, 1|1,2", "0-2,255|0,1,2,255", "0-255|any", "any|any", "none|none"})
  void readsListsAndRanges(String written, String shown) {
    assertThat(Levels.format(Levels.parse(written))).isEqualTo(shown);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "256", "-1", "3-1", "1,", "all", "1.5", "99999999999"})
  void refusesAnythingElse(String written) {
    assertThatThrownBy(() -> Levels.parse(written)).isInstanceOf(InvalidInputException.class);
  }
}
