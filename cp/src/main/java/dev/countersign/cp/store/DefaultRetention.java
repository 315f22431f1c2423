package dev.countersign.cp.store;

import java.time.Instant;
import java.time.Period;
import java.time.ZoneOffset;

/**
 * How long a container retains each new version.
 *
 * @param period either days or years, since S3 reports it as it was set
 */
public record DefaultRetention(Retention.Mode mode, Period period) {
  public Retention startingAt(Instant created) {
    return new Retention(mode, created.atOffset(ZoneOffset.UTC).plus(period).toInstant());
  }
}
