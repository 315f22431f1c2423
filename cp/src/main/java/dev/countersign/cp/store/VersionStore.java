package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The side of a {@link Store} that deals with versions and their locks. Versions are made by the
 * store's own writes and deletes, and {@link Store#read} reads any of them.
 */
public interface VersionStore {
  Uni<Versioning> versioning(Name container);

  /**
   * Replaces the setting with what the function makes of it, or fails as the function does. Fails
   * with {@link Unsupported}, which gives the reason, if the store cannot keep what it promises.
   */
  Uni<Void> configure(Name container, UnaryOperator<Versioning> change);

  /** A page is shorter than its limit only if it is the last. */
  Uni<List<VersionEntry>> list(Name container, VersionQuery query);

  /** Empty also for an id that this store would never make. */
  Uni<Optional<Version>> find(Name name, String versionId);

  /** The name's newest version or marker. */
  Uni<Optional<Version>> latest(Name name);

  /**
   * Removes a version or a marker for good, and gives it if it existed. If it was the latest, the
   * one before it takes its place. Fails with {@link VersionLocked} if it is protected.
   */
  Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance);

  /**
   * As {@link #remove} with no bypass, but leaves a version that is the latest. A store that others
   * write to at the same time must do both in one step.
   */
  default Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return latest(name)
        .chain(
            latest ->
                latest.filter(version -> !version.versionId().equals(versionId)).isPresent()
                    ? remove(name, versionId, false)
                    : Uni.createFrom().item(Optional.empty()));
  }

  /**
   * Removes a delete marker only if it is all that is left of its name. A store that others write
   * to at the same time must do both in one step.
   */
  default Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return list(name.containerName(), VersionQuery.ofPrefix(name.object(), 2))
        .map(page -> page.stream().filter(entry -> entry.name().equals(name.object())).toList())
        .chain(
            history ->
                history.size() == 1
                        && history.get(0) instanceof VersionEntry.OfVersion only
                        && only.isDeleteMarker()
                    ? remove(name, versionId, false)
                    : Uni.createFrom().item(Optional.empty()));
  }

  /**
   * Sets or clears the retention of an object's version, as {@link Protection#retained} allows.
   * Fails with {@link NoObjectLock}, {@link NoSuchVersion} or {@link VersionLocked}.
   */
  Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance);

  /** Fails with {@link NoObjectLock} or {@link NoSuchVersion}. */
  Uni<Void> setLegalHold(Name name, String versionId, boolean held);
}
