package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;

/**
 * Deletes keys. SeaweedFS keeps a folder for a while after its last object has gone, and would list
 * it and refuse an object of its name, so such folders are deleted too.
 */
record S3Deletes(S3Link s3, S3Listing listing, BucketVersioning buckets) {
  /** No probe writes one name more often. */
  private static final int MAX_VERSIONS_ERASED = 4;

  /** Gives the id of the delete marker, if the store leaves one. Its folder is then not empty. */
  Uni<Optional<String>> delete(Name name) {
    return s3.send("DELETE", name, Map.of())
        .chain(
            reply ->
                isMarker(s3.succeeded(reply))
                    ? Uni.createFrom().item(markerIn(reply))
                    : unreportedMarker(name))
        .call(marker -> marker.isPresent() ? Uni.createFrom().voidItem() : tidyAbove(name));
  }

  /** MinIO does not report the marker that it makes while versioning is suspended. */
  private Uni<Optional<String>> unreportedMarker(Name name) {
    return buckets
        .hasHistory(name.containerName())
        .chain(
            has ->
                has
                    ? s3.send("HEAD", name, Map.of()).map(S3Deletes::markerIn)
                    : Uni.createFrom().item(Optional.<String>empty()))
        .onFailure()
        .recoverWithItem(Optional.empty());
  }

  private static Optional<String> markerIn(Reply reply) {
    return Optional.of(reply).filter(S3Deletes::isMarker).map(VersionCalls::idIn);
  }

  static boolean isMarker(Reply reply) {
    return reply.header("x-amz-delete-marker").equals("true");
  }

  /**
   * Deletes a key by the ids of its versions, which leaves neither those nor a delete marker. If
   * the store refuses that, the key is deleted as usual, and the result is false.
   */
  Uni<Boolean> erase(Name name) {
    return erase(name, MAX_VERSIONS_ERASED);
  }

  private Uni<Boolean> erase(Name name, int versionsLeft) {
    return s3.send("HEAD", name, Map.of()).chain(head -> eraseCurrent(name, head, versionsLeft));
  }

  private Uni<Boolean> eraseCurrent(Name name, Reply head, int versionsLeft) {
    String version = head.header("x-amz-version-id");
    if (head.status() == 404) {
      return tidyAbove(name).replaceWith(true);
    }
    if (version.isEmpty() || versionsLeft == 0) {
      return delete(name).replaceWith(version.isEmpty());
    }
    return s3.send("DELETE", name, Map.of("versionId", version))
        .chain(
            reply ->
                reply.isSuccess()
                    ? erase(name, versionsLeft - 1)
                    : delete(name).replaceWith(version.equals("null")));
  }

  /** An ETag that ends in -0 marks a folder that exists only because of what it holds. */
  static boolean isImpliedFolder(Name name, Reply head) {
    return name.isFolder() && RemoteStores.version(head.header("ETag")).endsWith("-0");
  }

  /** The object has gone by now, so a failure here is not the client's concern. */
  private Uni<Void> tidyAbove(Name name) {
    Name folder = name.parent();
    if (!folder.isObject() || listing.isKnownToUseByteOrder()) {
      return Uni.createFrom().voidItem();
    }
    return isLeftOver(folder)
        .chain(
            leftOver -> leftOver ? delete(folder).replaceWithVoid() : Uni.createFrom().voidItem())
        .onFailure()
        .recoverWithNull();
  }

  private Uni<Boolean> isLeftOver(Name folder) {
    return s3.send("HEAD", folder, Map.of())
        .chain(
            head ->
                isImpliedFolder(folder, head)
                    ? holdsNothing(folder)
                    : Uni.createFrom().item(false));
  }

  /** A folder that lists no key may still hold old versions. */
  private Uni<Boolean> holdsNothing(Name folder) {
    return buckets
        .status(folder.containerName())
        .chain(
            status ->
                status == Versioning.Status.OFF
                    ? new S3Pages(s3).firstKey(folder, folder.object(), "").map(Optional::isEmpty)
                    : Uni.createFrom().item(false));
  }
}
