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

/** The versions of a {@link TaggedStore}, each with its own tags. */
record TaggedVersions(VersionStore versions, RemoteTags tags) implements VersionStore {
  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return versions.find(name, versionId).chain(tags::attachToVersion);
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return versions.latest(name).chain(tags::attachToVersion);
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return versions.remove(name, versionId, bypassGovernance).call(this::forget);
  }

  @Override
  public Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return versions.removeIfNoncurrent(name, versionId).call(this::forget);
  }

  @Override
  public Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return versions.removeIfLoneMarker(name, versionId);
  }

  @Override
  public Uni<Versioning> versioning(Name container) {
    return versions.versioning(container);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return versions.configure(container, change);
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return versions.list(container, query);
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return versions.setRetention(name, versionId, retention, bypassGovernance);
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return versions.setLegalHold(name, versionId, held);
  }

  private Uni<?> forget(Optional<Version> removed) {
    return removed.isPresent()
        ? tags.forget(removed.get().name(), removed.get().versionId())
        : Uni.createFrom().voidItem();
  }
}
