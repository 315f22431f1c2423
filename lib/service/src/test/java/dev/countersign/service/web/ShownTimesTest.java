package dev.countersign.service.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.protocol.Times;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ShownTimesTest {
  @Test
  void whatThePagesShowCanBeTypedInEveryMonth() {
    for (int day = 0; day < 366; day += 20) {
      Instant time = Instant.parse("2026-12-24T17:00:00Z").plusSeconds(day * 86_400L);
      assertThat(Times.parse(Formats.asTime(time))).isEqualTo(time);
    }
  }
}
