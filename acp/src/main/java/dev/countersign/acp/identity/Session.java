package dev.countersign.acp.identity;

import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/** A sign-in that lasts until it expires or is ended. */
public record Session(UUID id, Instant expiresAt) {
  public long secondsLeft(Instant now) {
    return Math.max(0, Duration.between(now, expiresAt).toSeconds());
  }
}
