package dev.countersign.cp.store.routed;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Sends each call about versions to the store that has the name. */
record RoutedVersions(Function<Name, Store> storeOf) implements VersionStore {
  @Override
  public Uni<Versioning> versioning(Name container) {
    return of(container).versioning(container);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return of(container).configure(container, change);
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return of(container).list(container, query);
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return of(name).find(name, versionId);
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return of(name).latest(name);
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return of(name).remove(name, versionId, bypassGovernance);
  }

  @Override
  public Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return of(name).removeIfNoncurrent(name, versionId);
  }

  @Override
  public Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return of(name).removeIfLoneMarker(name, versionId);
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return of(name).setRetention(name, versionId, retention, bypassGovernance);
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return of(name).setLegalHold(name, versionId, held);
  }

  private VersionStore of(Name name) {
    return storeOf.apply(name).versions();
  }
}
