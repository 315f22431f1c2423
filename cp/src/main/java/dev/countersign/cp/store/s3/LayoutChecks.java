package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Refuses the objects that a store made of folders would accept, and then hide or lose. */
final class LayoutChecks {
  private final List<Name> committing = new ArrayList<>();
  private final S3Link s3;
  private final LayoutProbe probe;
  private final VersionedFolders versioned;

  LayoutChecks(S3Link s3, LayoutProbe probe, VersionedFolders versioned) {
    this.versioned = versioned;
    this.s3 = s3;
    this.probe = probe;
  }

  static Failure conflict() {
    return new Conflict(
        "in this account's store, an object and a folder cannot have the same name");
  }

  /** The upload, which fails if it brings what the store would drop from a folder's own object. */
  Uni<Upload> admit(Name name, Upload upload) {
    return probe
        .near(name)
        .chain(
            layout ->
                name.isFolder() && !layout.keepsFolderContent()
                    ? withConditionIfMarked(name, bare(upload))
                    : versioned
                        .escapesVersioning(name)
                        .map(escapes -> escapes ? bare(upload) : upload))
        .call(() -> versioned.refuseIfDestructive(name));
  }

  /** Fails if the bucket is missing, or the name is a folder's or leads through an object. */
  Uni<?> refuseIfInConflict(Name name) {
    return probe
        .near(name)
        .call(layout -> layout.isFlat() ? Uni.createFrom().voidItem() : checkNeighbours(name));
  }

  /** Runs the call that makes an object visible, unless the name is in conflict at that moment. */
  Uni<Reply> commit(Name name, Supplier<Uni<Reply>> call) {
    return probe.near(name).chain(layout -> layout.isFlat() ? call.get() : commitAlone(name, call));
  }

  private Uni<Reply> commitAlone(Name name, Supplier<Uni<Reply>> call) {
    enter(name);
    return Uni.createFrom()
        .deferred(() -> checkNeighbours(name).chain(call::get))
        .onTermination()
        .invoke(() -> leave(name));
  }

  private synchronized void enter(Name name) {
    if (committing.stream().anyMatch(other -> holds(other, name) || holds(name, other))) {
      throw conflict();
    }
    committing.add(name);
  }

  private synchronized void leave(Name name) {
    committing.remove(name);
  }

  private static boolean holds(Name object, Name other) {
    return other.path().startsWith(object.path() + "/");
  }

  private Uni<?> checkNeighbours(Name name) {
    Uni<Boolean> isFolder =
        new S3Pages(s3)
            .firstKey(name, name.asFolder().object(), "")
            .chain(
                key ->
                    key.isPresent() || name.isFolder()
                        ? Uni.createFrom().item(!name.isFolder())
                        : versioned.holdsVersions(name));
    Multi<Boolean> areObjects =
        Multi.createFrom()
            .iterable(namesOnTheWay(name))
            .onItem()
            .transformToUni(this::exists)
            .merge(8);
    return Multi.createBy()
        .merging()
        .streams(isFolder.toMulti(), areObjects)
        .collect()
        .asList()
        .invoke(
            clashes -> {
              if (clashes.contains(true)) {
                throw conflict();
              }
            });
  }

  /** For {@code a/b/c}, the names {@code a} and {@code a/b}. */
  private static List<Name> namesOnTheWay(Name name) {
    String key = name.object();
    return IntStream.range(1, key.length())
        .filter(at -> key.charAt(at) == '/' && key.charAt(at - 1) != '/')
        .mapToObj(at -> name.withObject(key.substring(0, at)))
        .toList();
  }

  /** A key that is confined to a prefix gets 403 above it. A deleted object's versions count. */
  private Uni<Boolean> exists(Name name) {
    return s3.send("HEAD", name, Map.of())
        .map(
            reply ->
                S3Deletes.isMarker(reply)
                    || (reply.status() != 404
                        && reply.status() != 403
                        && s3.succeeded(reply).isSuccess()));
  }

  /**
   * SeaweedFS fails If-None-Match for a folder that merely holds something. So the condition is
   * dropped if the folder has no object of its own. That object is always empty in such a store, so
   * no content is lost if another client writes it in between.
   */
  private Uni<Upload> withConditionIfMarked(Name folder, Upload upload) {
    if (!upload.precondition().requiresAbsence()) {
      return Uni.createFrom().item(upload);
    }
    return s3.send("HEAD", folder, Map.of())
        .map(
            head -> {
              boolean isFree = head.status() == 404 || S3Deletes.isImpliedFolder(folder, head);
              return isFree ? upload.withPrecondition(Precondition.NONE) : upload;
            });
  }

  private static Upload bare(Upload upload) {
    Attributes attributes = upload.attributes();
    Supplier<Failure> refusal =
        () ->
            RemoteStores.refusedName(
                "end in a slash if the object has bytes, metadata, a lock or an expiry");
    if (!attributes.headers().isEmpty()
        || attributes.expiresAt().isPresent()
        || attributes.isManifest()
        || !upload.protection().equals(Protection.NONE)) {
      throw refusal.get();
    }
    return upload.withBody(
        upload
            .body()
            .invoke(
                chunk -> {
                  if (chunk.length() > 0) {
                    throw refusal.get();
                  }
                }));
  }
}
