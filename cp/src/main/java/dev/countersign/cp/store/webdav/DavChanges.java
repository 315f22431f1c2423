package dev.countersign.cp.store.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Turns;
import dev.countersign.cp.store.StoreError;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Supplier;

/**
 * Changes to the files of a share. WebDAV's MOVE and DELETE take whole folders along, so each looks
 * first, and the changes in one container take turns.
 */
record DavChanges(DavLink dav, Turns turns) {
  /** Puts an uploaded file in its place. */
  Uni<DavLink.Resource> publish(String upload, Name name, boolean onlyIfAbsent) {
    String path = DavNames.pathOf(name);
    return inTurn(
        name,
        () ->
            dav.find(path)
                .call(
                    present -> {
                      if (present.isPresent() && (present.get().isFolder() || onlyIfAbsent)) {
                        throw present.get().isFolder() ? clash() : StoreError.EXISTS.problem();
                      }
                      return present.isPresent()
                          ? Uni.createFrom().voidItem()
                          : makeFolders(DavNames.parentOf(path));
                    })
                .chain(present -> dav.move(upload, path, present.isPresent()))
                .map(dav::succeeded)
                .chain(() -> dav.find(path))
                .map(
                    moved ->
                        moved.orElseThrow(
                            () ->
                                Problem.unavailable(
                                    "the object was removed from the store as it arrived"))));
  }

  /**
   * Leaves a file that has been replaced meanwhile: the delete then counts as having come first.
   */
  Uni<Void> delete(Name name, String version) {
    String path = DavNames.pathOf(name);
    return inTurn(
        name,
        () ->
            dav.hasVersion(path, version)
                .chain(
                    same ->
                        same
                            ? dav.delete(path).chain(() -> prune(DavNames.parentOf(path)))
                            : Uni.createFrom().voidItem()));
  }

  Uni<Void> deleteContainer(Name container) {
    String path = DavNames.pathOf(container);
    return inTurn(
        container,
        () ->
            dav.children(path)
                .map(found -> found.orElseThrow(StoreError.NO_CONTAINER::problem))
                .chain(children -> refuseFilesAmong(path, children))
                .chain(() -> dav.delete(path + "/")));
  }

  <T> Uni<T> inTurn(Name name, Supplier<Uni<T>> work) {
    return turns.take(name.account() + "/" + name.container(), work);
  }

  private Uni<Void> refuseFilesAmong(String folder, List<DavLink.Resource> children) {
    if (!children.stream().allMatch(DavLink.Resource::isFolder)) {
      throw StoreError.NOT_EMPTY.problem();
    }
    return Multi.createFrom()
        .iterable(children)
        .map(child -> folder + "/" + child.name())
        .onItem()
        .transformToUniAndConcatenate(
            path ->
                dav.children(path)
                    .chain(
                        found ->
                            refuseFilesAmong(
                                path, found.orElseThrow(StoreError.NOT_EMPTY::problem))))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> makeFolders(String folder) {
    return dav.find(folder)
        .chain(
            found -> {
              if (found.isPresent()) {
                return found.get().isFolder()
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(clash());
              }
              if (isContainer(folder)) {
                throw StoreError.NO_CONTAINER.problem();
              }
              return makeFolders(DavNames.parentOf(folder))
                  .chain(() -> dav.makeFolder(folder))
                  .map(dav::succeeded);
            });
  }

  /** In an object store, a folder ends with its last object. */
  private Uni<Void> prune(String folder) {
    return isContainer(folder)
        ? Uni.createFrom().voidItem()
        : dav.children(folder)
            .chain(
                found ->
                    found.filter(List::isEmpty).isEmpty()
                        ? Uni.createFrom().voidItem()
                        : dav.delete(folder + "/").chain(() -> prune(DavNames.parentOf(folder))));
  }

  private static boolean isContainer(String path) {
    return path.lastIndexOf('/') == 0;
  }

  private static Problem clash() {
    return new Problem(
        409, "in this account's store, one name cannot be both an object and a folder");
  }
}
