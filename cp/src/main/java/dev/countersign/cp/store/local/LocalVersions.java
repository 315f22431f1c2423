package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.local.VersionRows.Reach;
import dev.countersign.protocol.InvalidInputException;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * The local store's versions. An object that has expired is ended before it could be shown here, so
 * no answer depends on whether the sweep has come by.
 */
@Singleton
class LocalVersions implements VersionStore {
  private static final Pattern ID = Pattern.compile("null|[0-7][0-9a-f]{31}");

  private final ContainerRows containers;
  private final VersionRows versions;
  private final Expiry expiry;
  private final Blobs blobs;
  private final InstantSource clock;

  LocalVersions(
      ContainerRows containers,
      VersionRows versions,
      Expiry expiry,
      Blobs blobs,
      InstantSource clock) {
    this.containers = containers;
    this.versions = versions;
    this.expiry = expiry;
    this.blobs = blobs;
    this.clock = clock;
  }

  @Override
  public Uni<Versioning> versioning(Name container) {
    return containers.existing(container).map(ContainerRows.Found::versioning);
  }

  /** What expired earlier is ended by the setting that it expired under. */
  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return containers
        .idOf(container)
        .call(expiry::removeFrom)
        .chain(id -> containers.configure(id, container, change));
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    if (!query.afterVersion().isEmpty() && !isId(query.afterVersion())) {
      return Uni.createFrom()
          .failure(new InvalidInputException("the version marker is not a version id"));
    }
    return containers
        .idOf(container)
        .call(expiry::removeFrom)
        .chain(id -> versions.list(id, query));
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return isId(versionId) ? lookUp(name, id -> versions.find(id, name, versionId)) : nothing();
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return lookUp(name, id -> versions.latest(id, name));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return remove(name, versionId, bypassGovernance ? Reach.DESPITE_GOVERNANCE : Reach.UNPROTECTED);
  }

  @Override
  public Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return remove(name, versionId, Reach.NONCURRENT);
  }

  @Override
  public Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return remove(name, versionId, Reach.LONE_MARKER);
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return protect(
        name, versionId, held -> held.retained(retention, clock.instant(), bypassGovernance));
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return protect(name, versionId, protection -> protection.withLegalHold(held));
  }

  private Uni<Optional<Version>> remove(Name name, String versionId, Reach reach) {
    if (!isId(versionId)) {
      return nothing();
    }
    return inContainer(
        name,
        id ->
            versions
                .remove(id, name, versionId, reach)
                .call(removed -> blobs.delete(removed.freed()))
                .map(VersionRows.Removed::version));
  }

  private Uni<Void> protect(Name name, String versionId, UnaryOperator<Protection> change) {
    return containers
        .existing(name)
        .chain(
            container -> {
              if (!container.versioning().objectLock()) {
                throw new NoObjectLock();
              }
              if (!isId(versionId)) {
                throw new NoSuchVersion();
              }
              return versions.amend(
                  container.id(),
                  name,
                  versionId,
                  object -> object.asVersion(versionId, change.apply(object.protection())));
            });
  }

  private Uni<Optional<Version>> lookUp(Name name, Function<Long, Uni<Optional<Version>>> query) {
    return inContainer(
        name,
        id ->
            query
                .apply(id)
                .chain(
                    found ->
                        found.filter(this::hasExpired).isPresent()
                            ? expiry.end(id, name).chain(() -> query.apply(id))
                            : Uni.createFrom().item(found)));
  }

  private Uni<Optional<Version>> inContainer(
      Name name, Function<Long, Uni<Optional<Version>>> work) {
    return containers
        .find(name)
        .chain(found -> found.isPresent() ? work.apply(found.get().id()) : nothing());
  }

  private boolean hasExpired(Version version) {
    return version instanceof ObjectInfo object && !object.attributes().isLiveAt(clock.instant());
  }

  private static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  private static Uni<Optional<Version>> nothing() {
    return Uni.createFrom().item(Optional.empty());
  }
}
