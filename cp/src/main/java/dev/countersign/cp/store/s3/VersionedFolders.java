package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Versioning.Status;
import dev.countersign.cp.store.sidecar.Backend.Item;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/**
 * Makes up for what a store of folders does in a bucket with versioning. It keeps no versions of a
 * key that ends in a slash, and a folder lives on for as long as it holds old versions.
 */
record VersionedFolders(S3Link s3, S3Reads reads, BucketVersioning buckets, VersionProbe probe) {
  private static final int CHECKED_AT_ONCE = 16;

  /** Whether a write or a delete of this name would leave no version, though one is promised. */
  Uni<Boolean> escapesVersioning(Name name) {
    if (!name.isFolder()) {
      return Uni.createFrom().item(false);
    }
    return buckets
        .status(name.containerName())
        .chain(
            status ->
                status == Status.ENABLED
                    ? probe.versions().map(findings -> !findings.versionsFolders())
                    : Uni.createFrom().item(false));
  }

  /** Refuses to replace or delete a folder's object from before versioning, unless it is bare. */
  Uni<?> refuseIfDestructive(Name name) {
    return escapesVersioning(name)
        .chain(
            escapes -> escapes ? reads.find(name) : Uni.createFrom().item(Optional.<Item>empty()))
        .invoke(
            found -> {
              if (found.filter(VersionedFolders::wouldBeLost).isPresent()) {
                throw new Unsupported(
                    "this account's store keeps no versions of a name that ends in a slash, so this object can only be removed for good, as the version null");
              }
            });
  }

  /** Whether a folder of this name holds old versions, which an object of the name would hide. */
  Uni<Boolean> holdsVersions(Name name) {
    Name container = name.containerName();
    return buckets
        .hasHistory(container)
        .chain(
            has ->
                has
                    ? new VersionListing(s3).holdsAny(container, name.asFolder().object())
                    : Uni.createFrom().item(false))
        .onFailure(BackendRefused.class)
        .recoverWithItem(false);
  }

  /** The listing without the folders in which everything has been deleted. */
  Multi<Item> withoutDeleted(Name container, Multi<Item> listed) {
    return listed
        .group()
        .intoLists()
        .of(CHECKED_AT_ONCE)
        .onItem()
        .transformToUniAndConcatenate(batch -> withoutDeleted(container, batch))
        .onItem()
        .transformToIterable(batch -> batch);
  }

  private Uni<List<Item>> withoutDeleted(Name container, List<Item> batch) {
    if (batch.stream().noneMatch(Item::isFolder)) {
      return Uni.createFrom().item(batch);
    }
    return listsDeleted(container)
        .chain(lists -> lists ? keepLiving(container, batch) : Uni.createFrom().item(batch));
  }

  private Uni<Boolean> listsDeleted(Name container) {
    return buckets
        .hasHistory(container)
        .chain(
            has ->
                has
                    ? probe.versions().map(findings -> !findings.hidesDeletedFolders())
                    : Uni.createFrom().item(false));
  }

  private Uni<List<Item>> keepLiving(Name container, List<Item> batch) {
    return Uni.join()
        .all(batch.stream().map(item -> ifLiving(container, item)).toList())
        .andFailFast()
        .map(checked -> checked.stream().flatMap(Optional::stream).toList());
  }

  private Uni<Optional<Item>> ifLiving(Name container, Item item) {
    return item.isFolder()
        ? new S3Pages(s3).firstKey(container, item.name(), "").map(key -> key.map(first -> item))
        : Uni.createFrom().item(Optional.of(item));
  }

  /** An expiry was set before versioning, and so still ends the object. */
  private static boolean wouldBeLost(Item folder) {
    Attributes attributes = folder.attributes().orElseThrow();
    return folder.versionId().equals(Version.NULL_ID)
        && attributes.expiresAt().isEmpty()
        && (folder.size() > 0 || !attributes.headers().isEmpty() || attributes.isManifest());
  }
}
