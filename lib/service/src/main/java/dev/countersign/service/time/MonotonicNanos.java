package dev.countersign.service.time;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.LongSupplier;

/**
 * Counts the nanoseconds by which a clock has moved forward. A rate limit runs on this, because it
 * would otherwise lock its callers out for an hour when the clock is set back by an hour.
 */
public final class MonotonicNanos implements LongSupplier {
  private final InstantSource clock;
  private Instant lastSeen;
  private long elapsed;

  public MonotonicNanos(InstantSource clock) {
    this.clock = clock;
    this.lastSeen = clock.instant();
  }

  @Override
  public synchronized long getAsLong() {
    Instant now = clock.instant();
    if (now.isAfter(lastSeen)) {
      elapsed += Duration.between(lastSeen, now).toNanos();
    }
    lastSeen = now;
    return elapsed;
  }
}
