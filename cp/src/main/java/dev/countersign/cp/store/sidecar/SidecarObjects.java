package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.ObjectLocks;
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

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return object.md5().isEmpty() && ranges.equals(List.of(ByteRange.all(object.size())))
        ? Multi.createFrom().deferred(() -> readAndLearn(object, clock.instant()))
        : backend.read(object, ranges);
  }

  Uni<ObjectInfo> put(Name name, Upload upload) {
    Instant began = clock.instant();
    return upload
        .source()
        .filter(source -> upload.precondition().isNone())
        .flatMap(source -> copyInBackend(source, name, upload.attributes()))
        .orElseGet(() -> send(name, upload))
        .call(object -> sidecars.settle(object, began));
  }

  Uni<Void> update(ObjectInfo object, Attributes attributes) {
    Instant began = clock.instant();
    return backend
        .update(object, attributes)
        .call(
            version ->
                sidecars.settle(
                    new ObjectInfo(
                        object.name(), version, object.size(), object.etag(), now(), attributes),
                    version.equals(object.handle()) ? Instant.EPOCH : began))
        .replaceWithVoid();
  }

  Uni<Boolean> delete(Name name) {
    Instant began = clock.instant();
    return evenIfExpired(name)
        .call(found -> deleteIfAny(found))
        .onFailure(ObjectChanged.class)
        .retry()
        .atMost(RETRIES)
        .call(() -> sidecars.forget(name, "", began))
        .map(found -> found.filter(this::isLive).isPresent());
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
  private Optional<Uni<ObjectInfo>> copyInBackend(
      ObjectInfo source, Name name, Attributes attributes) {
    Function<String, ObjectInfo> stored =
        version -> new ObjectInfo(name, version, source.size(), source.etag(), now(), attributes);
    return backend.copy(source, name, attributes).map(copy -> copy.map(stored));
  }

  private Uni<ObjectInfo> send(Name name, Upload upload) {
    StreamDigest digest = new StreamDigest();
    Function<String, ObjectInfo> stored =
        version ->
            new ObjectInfo(name, version, digest.size(), digest.md5(), now(), upload.attributes());
    // An object that has expired is gone to the client, but would still be in the backend's way.
    Uni<?> cleared =
        upload.precondition().requiresAbsence()
            ? deleteIfExpired(name)
            : Uni.createFrom().voidItem();
    return cleared
        .chain(
            () ->
                backend.put(
                    name,
                    upload.withBody(digest.checking(upload.body(), upload.expectedEtag())),
                    version -> sidecars.announce(stored.apply(version))))
        .map(stored);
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
        .chain(this::deleteIfAny);
  }

  private Optional<ObjectInfo> ifExpired(Optional<ObjectInfo> found) {
    return found.filter(object -> !isLive(object));
  }

  /** The object, even if it has expired. Up to this size it is read, if its MD5 is unknown. */
  private Uni<Optional<ObjectInfo>> hashedUpTo(long bytes, Name name) {
    Instant began = clock.instant();
    return withItem(
        name,
        item ->
            withNote(name, item)
                .chain(
                    object ->
                        object.md5().isPresent() || object.size() > bytes
                            ? Uni.createFrom().item(object)
                            : hashed(object, item, began)));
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

  private Uni<ObjectInfo> withNote(Name name, Backend.Item item) {
    return sidecars.complete(name, List.of(item)).map(objects -> objects.get(0));
  }

  private Uni<Void> deleteIfAny(Optional<ObjectInfo> found) {
    return found
        .map(object -> backend.delete(object.name(), object.handle()))
        .orElseGet(() -> Uni.createFrom().voidItem());
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
