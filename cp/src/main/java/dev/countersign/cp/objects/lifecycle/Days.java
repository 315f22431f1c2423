package dev.countersign.cp.objects.lifecycle;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** How rules count days. A day is shorter than a real one only in tests. */
public record Days(Duration length) {
  public static final Days REAL = new Days(Duration.ofDays(1));

  /** As at S3, the time is rounded up to the next midnight in UTC. */
  public Instant after(Instant start, int days) {
    Instant end = start.plus(length.multipliedBy(days));
    return equals(REAL) ? midnightAfter(end.minusNanos(1)) : end;
  }

  /** When something can next have become due, if all that was due at this time is gone. */
  public Instant nextPassAfter(Instant time) {
    return equals(REAL) ? midnightAfter(time) : time.plus(length.dividedBy(10));
  }

  private static Instant midnightAfter(Instant time) {
    return time.truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(1));
  }
}
