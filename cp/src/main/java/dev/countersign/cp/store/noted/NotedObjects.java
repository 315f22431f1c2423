package dev.countersign.cp.store.noted;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Upload;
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
record NotedObjects(Backend backend, Notes notes, InstantSource clock) {
  /** Up to this size, an object whose MD5 nobody knows is read in order to learn it. */
  private static final long HASHED_AT_ONCE_BYTES = 16 << 20;

  private static final int EXPIRED_AT_ONCE = 1000;

  Uni<Optional<ObjectInfo>> find(Name name) {
    return evenIfExpired(name)
        .chain(
            found -> {
              Optional<ObjectInfo> live = found.filter(this::isLive);
              if (live.filter(
                      object -> object.md5().isEmpty() && object.size() <= HASHED_AT_ONCE_BYTES)
                  .isEmpty()) {
                return Uni.createFrom().item(live);
              }
              Hashing hashing = new Hashing();
              return readAndLearn(live.get(), hashing)
                  .onItem()
                  .ignoreAsUni()
                  .map(done -> Optional.of(live.get().withEtag(hashing.md5())));
            });
  }

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return object.md5().isEmpty() && ranges.equals(List.of(ByteRange.all(object.size())))
        ? Multi.createFrom().deferred(() -> readAndLearn(object, new Hashing()))
        : backend.read(object, ranges);
  }

  Uni<ObjectInfo> put(Name name, Upload upload) {
    Instant began = clock.instant();
    Optional<Uni<ObjectInfo>> copied =
        upload
            .source()
            .filter(source -> !upload.onlyIfAbsent())
            .flatMap(
                source ->
                    backend
                        .copy(source, name, upload.attributes())
                        .map(
                            copy ->
                                copy.map(
                                    version ->
                                        new ObjectInfo(
                                            name,
                                            version,
                                            source.size(),
                                            source.etag(),
                                            now(),
                                            upload.attributes()))));
    return copied.orElseGet(() -> send(name, upload)).call(object -> notes.settle(object, began));
  }

  Uni<Void> update(ObjectInfo object, Attributes attributes) {
    Instant began = clock.instant();
    return backend
        .update(object, attributes)
        .call(
            version ->
                notes.settle(
                    new ObjectInfo(
                        object.name(), version, object.size(), object.etag(), now(), attributes),
                    version.equals(object.version()) ? Instant.EPOCH : began))
        .replaceWithVoid();
  }

  Uni<Boolean> delete(Name name) {
    Instant began = clock.instant();
    return evenIfExpired(name)
        .call(found -> deleteIfAny(found))
        .call(() -> notes.forget(name, "", began))
        .map(found -> found.filter(this::isLive).isPresent());
  }

  /** Removes a batch of the expired objects in a container or an account. */
  Uni<Void> removeExpired(Name scope) {
    Instant began = clock.instant();
    return notes
        .expired(scope, EXPIRED_AT_ONCE)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUniAndConcatenate(
            name ->
                evenIfExpired(name)
                    .call(found -> deleteIfAny(found.filter(object -> !isLive(object))))
                    .call(() -> notes.forgetExpired(name, began)))
        .onItem()
        .ignoreAsUni();
  }

  boolean isLive(ObjectInfo object) {
    return object.attributes().isLiveAt(clock.instant());
  }

  private Uni<ObjectInfo> send(Name name, Upload upload) {
    Hashing hashing = new Hashing();
    Function<String, ObjectInfo> stored =
        version ->
            new ObjectInfo(
                name, version, hashing.size(), hashing.md5(), now(), upload.attributes());
    // An object that has expired is gone to the client, but would still be in the backend's way.
    Uni<?> cleared =
        upload.onlyIfAbsent()
            ? evenIfExpired(name)
                .call(found -> deleteIfAny(found.filter(object -> !isLive(object))))
            : Uni.createFrom().voidItem();
    return cleared
        .chain(
            () ->
                backend.put(
                    name,
                    upload.withBody(hashing.checking(upload.body(), upload.expectedEtag())),
                    version -> notes.announce(stored.apply(version))))
        .map(stored);
  }

  private Multi<Buffer> readAndLearn(ObjectInfo object, Hashing hashing) {
    return hashing
        .checking(backend.read(object, List.of(ByteRange.all(object.size()))), Optional.empty())
        .onCompletion()
        .call(
            () ->
                hashing.size() == object.size()
                    ? notes.learn(object.withEtag(hashing.md5()))
                    : Uni.createFrom().failure(StoreError.CHANGED.problem()));
  }

  private Uni<Optional<ObjectInfo>> evenIfExpired(Name name) {
    return backend
        .find(name)
        .chain(
            item ->
                item.isEmpty()
                    ? Uni.createFrom().item(Optional.empty())
                    : notes
                        .complete(name, List.of(item.get()))
                        .map(objects -> Optional.of(objects.get(0))));
  }

  private Uni<Void> deleteIfAny(Optional<ObjectInfo> found) {
    return found
        .map(object -> backend.delete(object.name(), object.version()))
        .orElseGet(() -> Uni.createFrom().voidItem());
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
