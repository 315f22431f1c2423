package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.sidecar.BackendVersions.Lookup;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A backend's versions, joined with their notes. The CP applies the rules of object lock itself
 * before the backend does, because backends refuse in words that cannot be told from other faults.
 *
 * @param unversioned answers for a container that has never had versioning, and so needs no rights
 *     to versions at the backend
 */
record SidecarVersions(BackendVersions backend, SidecarObjects objects, VersionStore unversioned)
    implements VersionStore {
  @Override
  public Uni<Versioning> versioning(Name container) {
    return backend.versioning(container);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return versioning(container)
        .chain(former -> backend.configure(container, former, change.apply(former)));
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return ifHistory(
        container,
        () -> backend.list(container, query).chain(page -> withNotes(container, page)),
        () -> unversioned.list(container, query));
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    Supplier<Uni<Optional<Version>>> lookUp =
        () ->
            versionOf(backend.find(name, versionId), item -> objects.hashedIfSmall(name, item))
                .map(found -> found.map(this::outlivingExpiry));
    return versionId.equals(Version.NULL_ID)
        ? ifHistory(name, lookUp, () -> unversioned.find(name, versionId))
        : lookUp.get();
  }

  /** An object that has expired gets its marker from the next sweep. */
  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return versionOf(backend.latest(name), item -> objects.hashedIfSmall(name, item))
        .map(found -> found.filter(version -> !hasExpired(version)));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return ifHistory(
        name,
        () ->
            unhashed(name, versionId)
                .call(
                    found ->
                        found
                            .map(version -> remove(version, bypassGovernance))
                            .orElseGet(() -> Uni.createFrom().voidItem())),
        () -> unversioned.remove(name, versionId, bypassGovernance));
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return protectionOf(name, versionId)
        .invoke(held -> held.retained(retention, now(), bypassGovernance))
        .chain(
            held ->
                backend.setRetention(
                    name, versionId, retention, bypassGovernance && isRetained(held)));
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return protectionOf(name, versionId).chain(() -> backend.setLegalHold(name, versionId, held));
  }

  private Uni<Void> remove(Version version, boolean bypassGovernance) {
    Protection held = version instanceof ObjectInfo object ? object.protection() : Protection.NONE;
    if (held.preventsRemoval(now(), bypassGovernance)) {
      throw new VersionLocked();
    }
    return backend
        .remove(version.name(), version.versionId(), bypassGovernance && isRetained(held))
        .call(() -> objects.sidecars().forgetVersion(version.name(), version.versionId()));
  }

  /** A bypass takes a right of its own at the backend, so it is asked for only where it matters. */
  private boolean isRetained(Protection held) {
    return held.withLegalHold(false).preventsRemoval(now(), false);
  }

  private Uni<Protection> protectionOf(Name name, String versionId) {
    return versioning(name.containerName())
        .invoke(
            setting -> {
              if (!setting.objectLock()) {
                throw new NoObjectLock();
              }
            })
        .chain(() -> unhashed(name, versionId))
        .map(
            found ->
                found
                    .filter(ObjectInfo.class::isInstance)
                    .map(object -> ((ObjectInfo) object).protection())
                    .orElseThrow(NoSuchVersion::new));
  }

  private Uni<Optional<Version>> unhashed(Name name, String versionId) {
    return versionOf(backend.find(name, versionId), item -> objects.withNote(name, item));
  }

  private static Uni<Optional<Version>> versionOf(
      Uni<Lookup> lookup, Function<Backend.Item, Uni<ObjectInfo>> toObject) {
    return lookup.chain(
        found ->
            found.item().isPresent()
                ? toObject.apply(found.item().get()).map(Optional::<Version>of)
                : Uni.createFrom().item(found.marker().map(Version.class::cast)));
  }

  /** An expiry ends an object's time as the current version, and nothing more. */
  private Version outlivingExpiry(Version version) {
    return version instanceof ObjectInfo object && hasExpired(object)
        ? object.withAttributes(object.attributes().withoutExpiry())
        : version;
  }

  private boolean hasExpired(Version version) {
    return version instanceof ObjectInfo object && !objects.isLive(object);
  }

  private Uni<List<VersionEntry>> withNotes(Name container, List<VersionEntry> page) {
    List<Backend.Item> items = page.stream().flatMap(entry -> itemOf(entry).stream()).toList();
    return new ListedChecksums(objects.backend(), objects.sidecars(), container)
        .learn(items, item -> lookUp(container, item))
        .chain(() -> objects.sidecars().complete(container, items))
        .map(
            completed -> {
              Iterator<ObjectInfo> noted = completed.iterator();
              return page.stream()
                  .map(entry -> itemOf(entry).isPresent() ? withNote(entry, noted.next()) : entry)
                  .toList();
            });
  }

  private Uni<Optional<Backend.Item>> lookUp(Name container, Backend.Item listed) {
    return backend.find(container.withObject(listed.name()), listed.versionId()).map(Lookup::item);
  }

  private static Optional<Backend.Item> itemOf(VersionEntry entry) {
    if (!(entry instanceof OfVersion version) || version.isDeleteMarker()) {
      return Optional.empty();
    }
    Entry.OfObject object = version.object().orElseThrow();
    Backend.Item item =
        new Backend.Item(
            object.name(), object.etag(), object.size(), object.modified(), "", Optional.empty());
    return Optional.of(item.asVersion(version.versionId(), Protection.NONE));
  }

  private static VersionEntry withNote(VersionEntry listed, ObjectInfo object) {
    return OfVersion.of(
        SidecarStore.objectEntry(object), object.versionId(), ((OfVersion) listed).latest());
  }

  private <T> Uni<T> ifHistory(Name name, Supplier<Uni<T>> then, Supplier<Uni<T>> otherwise) {
    return versioning(name.containerName())
        .chain(setting -> setting.hasHistory() ? then.get() : otherwise.get());
  }

  private Instant now() {
    return objects.clock().instant();
  }
}
