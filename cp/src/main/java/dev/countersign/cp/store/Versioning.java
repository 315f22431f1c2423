package dev.countersign.cp.store;

import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.VersioningConflict;
import java.time.Instant;
import java.util.Optional;

/**
 * Whether a container keeps versions, and whether they can be locked. The methods that change it
 * refuse what S3 refuses.
 *
 * @param defaultRetention what a new version gets if it is given no retention of its own
 */
public record Versioning(
    Status status, boolean objectLock, Optional<DefaultRetention> defaultRetention) {
  public static final Versioning OFF = new Versioning(Status.OFF, false, Optional.empty());

  public enum Status {
    /** Versioning has never been on. Each object is its name's null version. */
    OFF,
    /** Each write makes a version, each delete makes a marker, and neither removes anything. */
    ENABLED,
    /** A write or a delete replaces the name's null version, and leaves the other versions. */
    SUSPENDED
  }

  public boolean isEnabled() {
    return status == Status.ENABLED;
  }

  /** Whether the container can hold old versions and delete markers. */
  public boolean hasHistory() {
    return status != Status.OFF;
  }

  public Versioning enabled() {
    return new Versioning(Status.ENABLED, objectLock, defaultRetention);
  }

  public Versioning suspended() {
    if (objectLock) {
      throw new VersioningConflict(
          "versioning cannot be suspended in a container with object lock");
    }
    return new Versioning(Status.SUSPENDED, false, Optional.empty());
  }

  /** Turns object lock on, which is for good, and sets or clears the default retention. */
  public Versioning locked(Optional<DefaultRetention> newDefault) {
    if (!isEnabled()) {
      throw new VersioningConflict("object lock needs versioning to be enabled");
    }
    return new Versioning(status, true, newDefault);
  }

  /** Refuses a protection that this container would not enforce. */
  public void checkAllows(Protection protection) {
    if (!objectLock && !protection.equals(Protection.NONE)) {
      throw new NoObjectLock();
    }
  }

  /** The protection of a version that is made now, and for which {@code asked} was asked. */
  public Protection protectionOfNew(Protection asked, Instant now) {
    checkAllows(asked);
    return asked.withRetention(
        asked.retention().or(() -> defaultRetention.map(rule -> rule.startingAt(now))));
  }
}
