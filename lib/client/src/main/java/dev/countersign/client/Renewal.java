package dev.countersign.client;

import java.time.Duration;
import java.time.Instant;

/** When to replace a token or a session, so that no request leaves with one about to expire. */
final class Renewal {
  private static final Duration MAX_MARGIN = Duration.ofSeconds(30);

  private Renewal() {}

  static Instant dueAt(Instant start, Instant expiry) {
    Duration fifth = Duration.between(start, expiry).dividedBy(5);
    return expiry.minus(fifth.compareTo(MAX_MARGIN) < 0 ? fifth : MAX_MARGIN);
  }
}
