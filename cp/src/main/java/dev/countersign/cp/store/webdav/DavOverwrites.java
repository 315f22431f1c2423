package dev.countersign.cp.store.webdav;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;

/**
 * Replaces files so that no failure loses the old one. A server deletes the target of a MOVE before
 * it moves anything, so the old file first goes to a subfolder. Whoever finds that subfolder left
 * behind puts the file back. Every caller holds the container's lock.
 */
record DavOverwrites(DavLink dav, DavLookups lookups) {
  static final String ASIDE = DavNames.RESERVED + "replaced";

  Uni<?> replace(String draft, String path) {
    String folder = DavNames.parentOf(path);
    String aside = folder + "/" + ASIDE;
    String old = aside + path.substring(folder.length());
    return recover(folder)
        .chain(() -> dav.makeFolder(aside))
        .invoke(reply -> dav.succeeded(aside, reply))
        .chain(() -> dav.move(path, old, false))
        .call(() -> moveIn(draft, path, old))
        .onFailure()
        .call(() -> quietly(recover(folder)))
        .call(() -> quietly(dav.delete(aside + "/")));
  }

  /** Finishes what a crash or an outage interrupted in this folder. */
  Uni<?> recover(String folder) {
    String aside = folder + "/" + ASIDE;
    return lookups
        .find(aside)
        .call(
            found ->
                found.isEmpty()
                    ? Uni.createFrom().voidItem()
                    : restoreAll(aside, folder).chain(() -> dav.delete(aside + "/")));
  }

  private Uni<?> moveIn(String draft, String path, String old) {
    return dav.move(draft, path, false).onFailure().call(() -> quietly(undo(draft, path, old)));
  }

  /** While the draft is still there the move has not ended, and may have left half a file. */
  private Uni<?> undo(String draft, String path, String old) {
    return lookups
        .find(draft)
        .call(left -> left.isPresent() ? dav.move(old, path, true) : Uni.createFrom().voidItem());
  }

  private Uni<?> restoreAll(String aside, String folder) {
    return lookups
        .members(aside)
        .collect()
        .asList()
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .call(old -> restore(aside + "/" + old.name(), folder + "/" + old.name()))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> restore(String old, String path) {
    return lookups
        .find(path)
        .call(newer -> newer.isEmpty() ? dav.move(old, path, false) : Uni.createFrom().voidItem());
  }

  /** The failure has been logged, and the next request that meets the subfolder tries again. */
  private static Uni<?> quietly(Uni<?> work) {
    return work.onFailure().recoverWithNull();
  }
}
