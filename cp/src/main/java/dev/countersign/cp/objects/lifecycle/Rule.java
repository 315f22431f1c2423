package dev.countersign.cp.objects.lifecycle;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * One lifecycle rule.
 *
 * @param barePrefix whether it was written in S3's older form, with a prefix in place of a filter
 * @param uploadDays after which an unfinished upload is aborted
 */
public record Rule(
    String id,
    boolean enabled,
    Filter filter,
    boolean barePrefix,
    Optional<Expiration> expiration,
    Optional<NoncurrentExpiration> noncurrent,
    OptionalInt uploadDays) {
  /**
   * When a current object is deleted: at an age, or from a date on.
   *
   * @param loneMarkers whether a delete marker goes as soon as it has no version left to hide
   */
  public record Expiration(OptionalInt days, Optional<Instant> date, boolean loneMarkers) {
    Optional<Instant> of(Instant modified, Days calendar) {
      return days.isPresent() ? Optional.of(calendar.after(modified, days.getAsInt())) : date;
    }

    boolean deletesObjects() {
      return days.isPresent() || date.isPresent();
    }
  }

  /**
   * When an old version is removed for good.
   *
   * @param days since it stopped being current
   * @param keep how many of a name's newest old versions stay, whatever their age
   */
  public record NoncurrentExpiration(int days, int keep) {}

  boolean actsOnVersions() {
    return expiration.isPresent() || noncurrent.isPresent();
  }
}
