package dev.countersign.service.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class MonotonicNanosTest {
  private Instant now = Instant.parse("2030-01-31T12:00:00Z");

  @Test
  void aClockThatIsSetBackNeitherRewindsNorStallsTheCount() {
    MonotonicNanos nanos = new MonotonicNanos(() -> now);

    now = now.plusNanos(5);
    assertThat(nanos.getAsLong()).isEqualTo(5);
    now = now.minusSeconds(3600);
    assertThat(nanos.getAsLong()).isEqualTo(5);
    now = now.plusNanos(2);
    assertThat(nanos.getAsLong()).isEqualTo(7);
  }
}
