package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The versions of a store that keeps none: each object is its name's null version.
 *
 * @param reason why versioning is refused, for the client
 */
public record Unversioned(Store store, String reason) implements VersionStore {
  @Override
  public Uni<Versioning> versioning(Name container) {
    return store
        .container(container)
        .map(found -> found.orElseThrow(NoSuchContainer::new))
        .replaceWith(Versioning.OFF);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return versioning(container)
        .map(change)
        .chain(
            wanted ->
                wanted.equals(Versioning.OFF)
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(new Unsupported(reason)));
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return store
        .listObjects(container, query.names())
        .map(entries -> entries.stream().map(Unversioned::asVersion).toList());
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return versionId.equals(Version.NULL_ID)
        ? latest(name)
        : Uni.createFrom().item(Optional.empty());
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return store.object(name).map(found -> found.map(Version.class::cast));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return find(name, versionId)
        .call(found -> found.isPresent() ? store.delete(name) : Uni.createFrom().voidItem());
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return Uni.createFrom().failure(NoObjectLock::new);
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return Uni.createFrom().failure(NoObjectLock::new);
  }

  private static VersionEntry asVersion(Entry entry) {
    return entry instanceof Entry.OfObject object
        ? VersionEntry.OfVersion.of(object, Version.NULL_ID, true)
        : new VersionEntry.Subdir(entry.name());
  }
}
