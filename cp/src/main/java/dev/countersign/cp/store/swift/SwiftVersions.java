package dev.countersign.cp.store.swift;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Version.DeleteMarker;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.Versioning.Status;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Swift's object versioning. Swift keeps the versions in a hidden container, and a symlink to the
 * current one under the object's name.
 *
 * @param unversioned answers for a container that has never had versioning
 */
record SwiftVersions(SwiftLink swift, SwiftObjects objects, VersionStore unversioned)
    implements VersionStore {
  static final String ENABLED = "X-Versions-Enabled";

  @Override
  public Uni<Versioning> versioning(Name container) {
    return swift.head(container).map(SwiftVersions::settingIn);
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return swift
        .head(container)
        .chain(
            head -> {
              Versioning wanted = change.apply(settingIn(head));
              if (wanted.equals(settingIn(head))) {
                return Uni.createFrom().voidItem();
              }
              refuseIfImpossible(head, wanted);
              return set(container, wanted);
            });
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return versioning(container)
        .chain(
            setting ->
                setting.hasHistory()
                    ? new SwiftVersionListing(swift, container, query)
                        .fetch()
                        .call(page -> refuseIfArchive(container, query, page))
                        .chain(page -> withLatestOfResumedName(container, query, page))
                    : unversioned.list(container, query));
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    if (versionId.equals(Version.NULL_ID)) {
      return current(name)
          .map(found -> found.filter(object -> object.versionId().equals(versionId)));
    }
    return SwiftVersion.isId(versionId)
        ? objects.findVersion(name, versionId)
        : Uni.createFrom().item(Optional.empty());
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return current(name)
        .chain(found -> found.isPresent() ? Uni.createFrom().item(found) : latestMarker(name));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return find(name, versionId)
        .call(found -> found.isPresent() ? remove(name, versionId) : Uni.createFrom().voidItem());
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

  private static Versioning settingIn(Reply head) {
    if (head.header(ENABLED).isEmpty()) {
      return Versioning.OFF;
    }
    Status status =
        head.header(ENABLED).equalsIgnoreCase("true") ? Status.ENABLED : Status.SUSPENDED;
    return new Versioning(status, false, Optional.empty());
  }

  private static void refuseIfImpossible(Reply head, Versioning wanted) {
    if (wanted.objectLock()) {
      throw new Unsupported("this account's store is Swift, which has no object lock");
    }
    if (!head.header("X-Versions-Location").isEmpty()
        || !head.header("X-History-Location").isEmpty()) {
      throw new Unsupported(
          "Swift keeps this container's old versions in an archive; remove its X-Versions-Location or X-History-Location there first");
    }
  }

  /** A Swift without object versioning ignores the header, so it is read back. */
  private Uni<Void> set(Name container, Versioning wanted) {
    return swift
        .send(
            "POST",
            RemoteStores.path(container),
            call -> call.with(ENABLED, Boolean.toString(wanted.isEnabled())))
        .invoke(
            reply -> {
              if (reply.status() == 400) {
                throw new Unsupported(
                    "Swift refuses versioning here, as it does for a container that is synchronised or has a deprecated storage policy");
              }
              swift.succeeded(reply, NoSuchContainer::new);
            })
        .chain(() -> versioning(container))
        .invoke(
            kept -> {
              if (!kept.equals(wanted)) {
                throw new Unsupported(
                    "this account's Swift has no object versioning; its operator can set allow_object_versioning");
              }
            })
        .replaceWithVoid();
  }

  private Uni<?> refuseIfArchive(Name container, VersionQuery query, List<VersionEntry> page) {
    List<Entry> names = page.stream().<Entry>map(entry -> new Entry.Subdir(entry.name())).toList();
    return new LegacyVersions(swift).refuseIfArchive(container, query.names(), names);
  }

  /** Swift cannot tell the latest version of the name that a page starts within. */
  private Uni<List<VersionEntry>> withLatestOfResumedName(
      Name container, VersionQuery query, List<VersionEntry> page) {
    if (page.isEmpty()
        || !(page.get(0) instanceof OfVersion first)
        || !first.name().equals(query.after())) {
      return Uni.createFrom().item(page);
    }
    return newest(container.withObject(first.name()), 1)
        .map(
            newest -> {
              List<VersionEntry> mended = new ArrayList<>(page);
              newest.stream()
                  .filter(version -> version.versionId().equals(first.versionId()))
                  .forEach(version -> mended.set(0, version));
              return mended;
            });
  }

  private Uni<Optional<Version>> current(Name name) {
    return objects.find(name).map(found -> found.map(Version.class::cast));
  }

  private Uni<Optional<Version>> latestMarker(Name name) {
    return newest(name, 1)
        .map(
            versions ->
                versions.stream()
                    .filter(OfVersion::isDeleteMarker)
                    .<Version>map(
                        marker -> new DeleteMarker(name, marker.versionId(), marker.modified()))
                    .findFirst());
  }

  private Uni<List<OfVersion>> newest(Name name, int count) {
    return new SwiftVersionListing(
            swift, name.containerName(), VersionQuery.ofPrefix(name.object(), count))
        .fetch()
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(List.of())
        .map(
            page ->
                page.stream()
                    .filter(entry -> entry.name().equals(name.object()))
                    .map(OfVersion.class::cast)
                    .toList());
  }

  /**
   * Swift leaves a name without an object when its latest version goes. So the one before it is
   * made current first, and a removal that is cut short can be repeated.
   */
  private Uni<?> remove(Name name, String versionId) {
    return successorOf(name, versionId)
        .chain(
            successor -> {
              if (successor.isEmpty()) {
                return objects.removeVersion(name, versionId);
              }
              // The symlink takes the very place of a null version.
              return objects
                  .makeCurrent(name, successor.get())
                  .call(
                      () ->
                          versionId.equals(Version.NULL_ID)
                              ? Uni.createFrom().voidItem()
                              : objects.removeVersion(name, versionId));
            });
  }

  /** The version that becomes the current object once this one has gone, if any does. */
  private Uni<Optional<String>> successorOf(Name name, String versionId) {
    return latest(name)
        .map(latest -> latest.filter(version -> version.versionId().equals(versionId)).isPresent())
        .chain(isLatest -> isLatest ? newest(name, 2) : Uni.createFrom().item(List.<OfVersion>of()))
        .map(
            versions ->
                versions.stream()
                    .filter(version -> !version.versionId().equals(versionId))
                    .findFirst()
                    .filter(version -> !version.isDeleteMarker())
                    .map(OfVersion::versionId));
  }
}
