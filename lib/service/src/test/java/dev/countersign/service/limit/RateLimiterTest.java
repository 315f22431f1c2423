package dev.countersign.service.limit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class RateLimiterTest {
  private long nanos = -5;
  private final RateLimiter limiter = new RateLimiter(3, Duration.ofSeconds(2), () -> nanos);

  @Test
  void aBurstIsFollowedByTheSteadyRate() {
    assertThat(limiter.take("a", 3)).isZero();
    assertThat(limiter.take("a", 1)).hasSeconds(2);
    assertThat(limiter.take("b", 1)).isZero();

    nanos += Duration.ofSeconds(2).toNanos();
    assertThat(limiter.take("a", 1)).isZero();
    assertThat(limiter.take("a", 2)).hasSeconds(4);
  }

  @Test
  void idleTimeSavesUpNoMoreThanOneBurst() {
    limiter.take("a", 1);
    nanos += Duration.ofSeconds(5).toNanos();

    assertThat(limiter.take("a", 3)).isZero();
    assertThat(limiter.take("a", 1)).isPositive();
  }
}
