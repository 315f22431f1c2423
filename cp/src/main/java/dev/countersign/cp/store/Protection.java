package dev.countersign.cp.store;

import dev.countersign.cp.store.StoreFailure.VersionLocked;
import java.time.Instant;
import java.util.Optional;

/** What object lock keeps on one version. Either part alone prevents the version's removal. */
public record Protection(Optional<Retention> retention, boolean legalHold) {
  public static final Protection NONE = new Protection(Optional.empty(), false);

  public Protection withRetention(Optional<Retention> other) {
    return new Protection(other, legalHold);
  }

  public Protection withLegalHold(boolean other) {
    return new Protection(retention, other);
  }

  public boolean preventsRemoval(Instant now, boolean bypassGovernance) {
    return legalHold || retention.filter(held -> held.binds(now, bypassGovernance)).isPresent();
  }

  /** With another retention or none. A retention that binds the caller can only be prolonged. */
  public Protection retained(Optional<Retention> wanted, Instant now, boolean bypassGovernance) {
    Optional<Retention> binding = retention.filter(held -> held.binds(now, bypassGovernance));
    if (binding.isPresent() && wanted.filter(next -> next.prolongs(binding.get())).isEmpty()) {
      throw new VersionLocked();
    }
    return withRetention(wanted);
  }
}
