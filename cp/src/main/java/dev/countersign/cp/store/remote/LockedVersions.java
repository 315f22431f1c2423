package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Changes a remote store's versions under the same locks as {@link LockedStore} holds. */
record LockedVersions(VersionStore versions, ObjectLocks locks) implements VersionStore {
  @Override
  public Uni<Versioning> versioning(Name container) {
    return versions.versioning(container);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return locks.holding(container, () -> versions.configure(container, change));
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return versions.list(container, query);
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return versions.find(name, versionId);
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return versions.latest(name);
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return locks.holding(name, () -> versions.remove(name, versionId, bypassGovernance));
  }

  @Override
  public Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return locks.holding(name, () -> versions.removeIfNoncurrent(name, versionId));
  }

  @Override
  public Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return locks.holding(name, () -> versions.removeIfLoneMarker(name, versionId));
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return locks.holding(
        name, () -> versions.setRetention(name, versionId, retention, bypassGovernance));
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return locks.holding(name, () -> versions.setLegalHold(name, versionId, held));
  }
}
