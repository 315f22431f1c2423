package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.remote.ObjectLocks;
import dev.countersign.cp.store.remote.StreamDigest;
import dev.countersign.cp.store.sidecar.Backend.Stored;
import dev.countersign.service.problem.Refusal;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A backend's objects, joined with their notes. */
record SidecarObjects(
    Backend backend, SidecarRows sidecars, ObjectLocks locks, InstantSource clock) {
  /** Up to this size, an object whose MD5 nobody knows is read in order to learn it. */
  private static final long HASHED_AT_ONCE_BYTES = 16 << 20;

  private static final int EXPIRED_AT_ONCE = 1000;
  private static final int RETRIES = 3;

  Uni<Optional<ObjectInfo>> find(Name name) {
    return hashedUpTo(HASHED_AT_ONCE_BYTES, name).map(found -> found.filter(this::isLive));
  }

  /** The item with its note, even if it has expired. */
  Uni<ObjectInfo> hashedIfSmall(Name name, Backend.Item item) {
    return hashedUpTo(HASHED_AT_ONCE_BYTES, name, item, clock.instant());
  }

  Uni<ObjectInfo> withNote(Name name, Backend.Item item) {
    return sidecars.complete(name, List.of(item)).map(objects -> objects.get(0));
  }

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return object.md5().isEmpty() && ranges.equals(List.of(ByteRange.all(object.size())))
        ? Multi.createFrom().deferred(() -> readAndLearn(object, clock.instant()))
        : backend.read(object, ranges);
  }

  Uni<ObjectInfo> put(Name name, Upload upload) {
    Instant began = clock.instant();
    if (upload.assembly().filter(Assembly.InBackend.class::isInstance).isPresent()) {
      return complete(name, upload, began);
    }
    return upload
        .copyableSource()
        .filter(source -> upload.precondition().isNone())
        .flatMap(source -> copyInBackend(source, name, upload))
        .orElseGet(() -> send(name, upload))
        .call(object -> sidecars.settle(object, began));
  }

  Uni<Void> update(ObjectInfo object, Attributes attributes) {
    Instant began = clock.instant();
    return backend
        .update(object, attributes)
        .call(
            stored ->
                sidecars.settle(
                    written(
                            object.name(),
                            stored,
                            object.size(),
                            object.etag(),
                            attributes,
                            Protection.NONE)
                        .withDigests(object.digests()),
                    stored.handle().equals(object.handle()) ? Instant.EPOCH : began))
        .replaceWithVoid();
  }

  /** A name that has no object gets no delete marker. */
  Uni<Deletion> delete(Name name) {
    Instant began = clock.instant();
    return evenIfExpired(name)
        .chain(
            found ->
                found.isPresent()
                    ? delete(found.get())
                    : sidecars.forget(name, "", began).replaceWith(Deletion.NOTHING))
        .onFailure(ObjectChanged.class)
        .retry()
        .atMost(RETRIES);
  }

  /** Removes a batch of the expired objects in a container or an account. */
  Uni<Void> removeExpired(Name scope) {
    Instant began = clock.instant();
    return sidecars
        .expired(scope, EXPIRED_AT_ONCE)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUniAndConcatenate(
            name -> deleteIfExpired(name).call(() -> sidecars.forgetExpired(name, began)))
        .onItem()
        .ignoreAsUni();
  }

  boolean isLive(ObjectInfo object) {
    return object.attributes().isLiveAt(clock.instant());
  }

  /** Empty if the backend cannot copy this by itself. */
  private Optional<Uni<ObjectInfo>> copyInBackend(ObjectInfo source, Name name, Upload upload) {
    Function<Stored, ObjectInfo> stored =
        made ->
            written(
                    name,
                    made,
                    source.size(),
                    source.etag(),
                    upload.attributes(),
                    upload.protection())
                .withDigests(source.digests());
    return backend
        .copy(source, name, upload.attributes(), upload.protection())
        .map(copy -> copy.map(stored));
  }

  private Uni<ObjectInfo> send(Name name, Upload upload) {
    StreamDigest digest = new StreamDigest();
    Function<Stored, ObjectInfo> stored =
        made ->
            written(
                    name,
                    made,
                    digest.size(),
                    digest.md5(),
                    upload.attributes(),
                    upload.protection())
                .withDigests(upload.digests());
    return clearedFor(name, upload)
        .chain(
            () ->
                backend.put(
                    name,
                    upload.withBody(digest.checking(upload.body(), upload.expectedEtag())),
                    handle -> sidecars.announce(stored.apply(Stored.unversioned(handle)))))
        .map(stored);
  }

  /**
   * Has the backend join its parts. The note comes first, under the ETag that S3 gives such an
   * object, so that a crash in between does not cost the object its digests.
   */
  private Uni<ObjectInfo> complete(Name name, Upload upload, Instant began) {
    Digests digests = upload.digests();
    Function<Stored, ObjectInfo> stored =
        made ->
            written(
                    name,
                    made,
                    upload.length().orElseThrow(),
                    "",
                    upload.attributes(),
                    upload.protection())
                .withDigests(digests);
    String expected = digests.multipartEtag().orElseThrow();
    return clearedFor(name, upload)
        .chain(() -> upload.body().onItem().ignoreAsUni())
        .chain(() -> sidecars.announce(stored.apply(Stored.unversioned(expected))))
        .chain(() -> backend.put(name, upload, handle -> Uni.createFrom().voidItem()))
        .onFailure(Refusal.class)
        .call(() -> sidecars.retract(name, expected))
        .map(stored)
        .call(object -> sidecars.settle(object, began))
        .call(() -> sidecars.retract(name, expected));
  }

  /** An object that has expired is gone to the client, but would still be in the backend's way. */
  private Uni<?> clearedFor(Name name, Upload upload) {
    return upload.precondition().requiresAbsence()
        ? deleteIfExpired(name)
        : Uni.createFrom().voidItem();
  }

  private ObjectInfo written(
      Name name, Stored made, long size, String md5, Attributes attributes, Protection protection) {
    return new ObjectInfo(name, made.handle(), size, md5, now(), attributes)
        .asVersion(made.versionId(), protection);
  }

  /**
   * Where versions drift, the expiry may come from the note of other content of the same size, so
   * the checksum is learnt before anything is deleted.
   */
  private Uni<?> deleteIfExpired(Name name) {
    return evenIfExpired(name)
        .map(this::ifExpired)
        .chain(
            expired ->
                expired.isPresent() && backend.versionsDrift()
                    ? hashedUpTo(Long.MAX_VALUE, name).map(this::ifExpired)
                    : Uni.createFrom().item(expired))
        .call(
            expired ->
                expired.isPresent()
                    ? locks.holding(name, () -> deleteIfStillExpired(expired.get()))
                    : Uni.createFrom().voidItem());
  }

  private Uni<Void> deleteIfStillExpired(ObjectInfo object) {
    return evenIfExpired(object.name())
        .map(this::ifExpired)
        .invoke(
            expired -> {
              if (!expired.orElse(object).handle().equals(object.handle())) {
                throw new ObjectChanged();
              }
            })
        .call(expired -> expired.isPresent() ? delete(expired.get()) : Uni.createFrom().voidItem())
        .replaceWithVoid();
  }

  private Optional<ObjectInfo> ifExpired(Optional<ObjectInfo> found) {
    return found.filter(object -> !isLive(object));
  }

  /** The object, even if it has expired. Up to this size it is read, if its MD5 is unknown. */
  private Uni<Optional<ObjectInfo>> hashedUpTo(long bytes, Name name) {
    Instant began = clock.instant();
    return withItem(name, item -> hashedUpTo(bytes, name, item, began));
  }

  private Uni<ObjectInfo> hashedUpTo(long bytes, Name name, Backend.Item item, Instant began) {
    return withNote(name, item)
        .chain(
            object ->
                object.md5().isPresent() || object.size() > bytes
                    ? Uni.createFrom().item(object)
                    : hashed(object, item, began));
  }

  private Uni<ObjectInfo> hashed(ObjectInfo object, Backend.Item item, Instant began) {
    return readAndLearn(object, began)
        .onItem()
        .ignoreAsUni()
        .chain(() -> withNote(object.name(), item));
  }

  private Multi<Buffer> readAndLearn(ObjectInfo object, Instant began) {
    StreamDigest digest = new StreamDigest();
    return digest
        .checking(backend.read(object, List.of(ByteRange.all(object.size()))), Optional.empty())
        .onCompletion()
        .call(
            () ->
                digest.size() == object.size()
                    ? sidecars.learn(object.withEtag(digest.md5()), began)
                    : Uni.createFrom().failure(new ObjectChanged()));
  }

  private Uni<Optional<ObjectInfo>> evenIfExpired(Name name) {
    return withItem(name, item -> withNote(name, item));
  }

  private Uni<Optional<ObjectInfo>> withItem(
      Name name, Function<Backend.Item, Uni<ObjectInfo>> toObject) {
    return backend
        .find(name)
        .chain(
            item ->
                item.isEmpty()
                    ? Uni.createFrom().item(Optional.empty())
                    : toObject.apply(item.get()).map(Optional::of));
  }

  private Uni<Deletion> delete(ObjectInfo object) {
    Instant began = clock.instant();
    return backend
        .delete(object.name(), object.handle())
        .call(
            marker ->
                sidecars.supersede(
                    object.name(), new Stored("", marker.orElse(Version.NULL_ID)), began))
        .map(marker -> new Deletion(isLive(object), marker));
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
