package dev.countersign.cp.store.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.KeyedLock;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * Changes to the files of a share. WebDAV's MOVE and DELETE take whole folders along, so each looks
 * first, and holds its container's lock meanwhile.
 *
 * @param hidesDots whether listings leave out the names that start with a dot, as nginx's do. A
 *     folder that seems empty may then hold files, so none is ever deleted.
 */
record DavChanges(DavLink dav, DavLookups lookups, KeyedLock containerLocks, boolean hidesDots) {
  /** Puts an uploaded file in its place. */
  Uni<DavEntry> publish(String draft, Name name, boolean onlyIfAbsent) {
    String path = DavNames.pathOf(name);
    return locked(
        name,
        () ->
            lookups
                .find(path)
                .call(present -> moveIn(draft, path, present, onlyIfAbsent))
                .chain(() -> lookups.findFile(path))
                .map(moved -> moved.orElseThrow(DavChanges::vanished)));
  }

  Uni<Void> delete(Name name, String version) {
    String path = DavNames.pathOf(name);
    String folder = DavNames.parentOf(path);
    return locked(
        name,
        () ->
            overwrites()
                .recover(folder)
                .chain(() -> lookups.findFile(path))
                .call(found -> deleteVersion(path, found, version))
                .chain(() -> prune(folder)));
  }

  Uni<Void> deleteContainer(Name container) {
    String path = DavNames.pathOf(container);
    String retired = "/" + DavNames.RESERVED + "deleted-" + UUID.randomUUID();
    return locked(
        container,
        () ->
            refuseFilesIn(path)
                .call(
                    () ->
                        hidesDots
                            ? dav.move(path + "/", retired + "/", false)
                            : dav.delete(path + "/")));
  }

  /**
   * Looks at a folder under the lock, once any replacement that was cut short has been put right.
   */
  <T> Uni<T> afterRecovery(Name container, String folder, Supplier<Uni<T>> look) {
    return locked(container, () -> overwrites().recover(folder).chain(() -> look.get()));
  }

  <T> Uni<T> locked(Name name, Supplier<Uni<T>> work) {
    return containerLocks.take(
        "container " + name.containerName().path().toLowerCase(Locale.ROOT), work);
  }

  private Uni<?> moveIn(
      String draft, String path, Optional<DavEntry> present, boolean onlyIfAbsent) {
    if (present.isEmpty()) {
      return makeFolders(DavNames.parentOf(path)).chain(() -> dav.move(draft, path, false));
    }
    if (present.get().isFolder() || onlyIfAbsent) {
      throw present.get().isFolder() ? clash() : new AlreadyExists();
    }
    // A share that hides dots is nginx, which replaces a file in one step. It would not list a
    // file that was set aside.
    return hidesDots ? dav.move(draft, path, true) : overwrites().replace(draft, path);
  }

  private Uni<?> deleteVersion(String path, Optional<DavEntry> found, String version) {
    found.ifPresent(file -> file.requireVersion(version));
    return found.isPresent() ? dav.delete(path) : Uni.createFrom().voidItem();
  }

  private Uni<Void> refuseFilesIn(String folder) {
    return lookups
        .members(folder)
        .invoke(member -> refuseIf(!member.isFolder()))
        .map(member -> folder + "/" + member.name())
        .collect()
        .asList()
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .call(this::refuseFilesInSubfolder)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<Void> refuseFilesInSubfolder(String folder) {
    return hasHiddenMark(folder)
        .invoke(DavChanges::refuseIf)
        .chain(() -> refuseFilesIn(folder))
        .onFailure(NoSuchContainer.class)
        .transform(changing -> new ContainerNotEmpty());
  }

  private Uni<Boolean> hasHiddenMark(String folder) {
    return hidesDots
        ? lookups.findFile(folder + "/" + DavNames.FOLDER_MARK).map(Optional::isPresent)
        : Uni.createFrom().item(false);
  }

  private Uni<?> makeFolders(String folder) {
    return lookups
        .find(folder)
        .chain(
            found -> {
              if (found.isPresent()) {
                return found.get().isFolder()
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(clash());
              }
              if (isContainer(folder)) {
                throw new NoSuchContainer();
              }
              return makeFolders(DavNames.parentOf(folder))
                  .chain(() -> dav.makeFolder(folder))
                  .map(reply -> dav.succeeded(folder, reply));
            });
  }

  /** In an object store, a folder ends with its last object. */
  private Uni<Void> prune(String folder) {
    if (hidesDots || isContainer(folder)) {
      return Uni.createFrom().voidItem();
    }
    return lookups
        .members(folder)
        .select()
        .first()
        .collect()
        .asList()
        .chain(
            some ->
                some.isEmpty()
                    ? dav.delete(folder + "/").chain(() -> prune(DavNames.parentOf(folder)))
                    : Uni.createFrom().voidItem())
        .onFailure(NoSuchContainer.class)
        .recoverWithNull();
  }

  private DavOverwrites overwrites() {
    return new DavOverwrites(dav, lookups);
  }

  private static boolean isContainer(String path) {
    return path.lastIndexOf('/') == 0;
  }

  private static void refuseIf(boolean holdsFile) {
    if (holdsFile) {
      throw new ContainerNotEmpty();
    }
  }

  private static Failure vanished() {
    return new Unavailable("the object was removed from the store as it arrived");
  }

  private static Failure clash() {
    return new Conflict("in this account's store, one name cannot be both an object and a folder");
  }
}
