package dev.countersign.cp.store;

import java.time.Instant;

/** Keeps a version from being removed before a time. */
public record Retention(Mode mode, Instant until) {
  public enum Mode {
    /** Yields to a caller who may bypass it, and says so. */
    GOVERNANCE,
    /** Yields to nobody. */
    COMPLIANCE
  }

  /** Whether it still stands in the way of a caller who does, or does not, bypass governance. */
  public boolean binds(Instant now, boolean bypassGovernance) {
    return now.isBefore(until) && (mode == Mode.COMPLIANCE || !bypassGovernance);
  }

  /** Whether this has the other's mode and lasts at least as long. */
  public boolean prolongs(Retention other) {
    return mode == other.mode && !until.isBefore(other.until);
  }
}
