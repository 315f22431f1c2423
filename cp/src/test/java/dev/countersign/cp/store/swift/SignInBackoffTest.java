package dev.countersign.cp.store.swift;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class SignInBackoffTest {
  private Instant now = Instant.parse("2020-01-01T00:00:00Z");
  private final SignInBackoff backoff = new SignInBackoff(() -> now);

  @Test
  void thePauseGrowsToAnHourAndEndsWithASuccess() {
    for (int minutes : new int[] {1, 5, 25, 60, 60}) {
      assertThat(backoff.allowsAttempt()).isTrue();
      assertThat(backoff.refused()).hasMinutes(minutes);
      now = now.plusSeconds(minutes * 60L - 1);
      assertThat(backoff.allowsAttempt()).isFalse();
      now = now.plusSeconds(1);
    }
    backoff.accepted();
    assertThat(backoff.refused()).hasMinutes(1);
  }
}
