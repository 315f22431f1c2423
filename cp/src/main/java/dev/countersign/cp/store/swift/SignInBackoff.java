package dev.countersign.cp.store.swift;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;

/**
 * Spaces out the attempts with a password that was refused, since each counts towards a lockout.
 */
final class SignInBackoff {
  private static final List<Duration> PAUSES =
      Stream.of(1, 5, 25, 60).map(Duration::ofMinutes).toList();

  private final InstantSource clock;
  private Instant notBefore = Instant.EPOCH;
  private int refusals;

  SignInBackoff(InstantSource clock) {
    this.clock = clock;
  }

  synchronized boolean allowsAttempt() {
    return !clock.instant().isBefore(notBefore);
  }

  /** Gives the time until the next attempt. */
  synchronized Duration refused() {
    Duration pause = PAUSES.get(refusals);
    refusals = Math.min(refusals + 1, PAUSES.size() - 1);
    notBefore = clock.instant().plus(pause);
    return pause;
  }

  synchronized void accepted() {
    refusals = 0;
  }
}
