package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jboss.logging.Logger;

/**
 * Names and metadata in PostgreSQL, bytes in immutable files. A write syncs its file, then commits
 * its row, then removes the file that it replaced; a crash in between leaves only an orphan.
 */
@Singleton
class LocalStore implements Store {
  private static final Logger LOG = Logger.getLogger(LocalStore.class);

  /** Objects up to this size are served from memory once they have been read. */
  private static final int SMALL_BYTES = 16 * 1024;

  private final ReadCache<UUID, Buffer> smallBlobs =
      new ReadCache<>((blob, bytes) -> bytes.length(), bytes -> true);
  private final ContainerRows containers;
  private final ObjectRows objects;
  private final Blobs blobs;
  private final Orphans orphans;
  private final Scrubber scrubber;
  private final InstantSource clock;

  LocalStore(
      ContainerRows containers,
      ObjectRows objects,
      Blobs blobs,
      Orphans orphans,
      Scrubber scrubber,
      InstantSource clock) {
    this.containers = containers;
    this.objects = objects;
    this.blobs = blobs;
    this.orphans = orphans;
    this.scrubber = scrubber;
    this.clock = clock;
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return containers.account(account);
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return containers.updateAccount(account, change);
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return containers.list(account, query);
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return containers.find(container).map(found -> found.map(ContainerRows.Found::info));
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return containers.totals(container);
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return containers.put(container, change);
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return containers.update(container, change);
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return objects
        .deleteExpiredIn(container)
        .call(blobs::delete)
        .chain(() -> containers.delete(container));
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return containers.idOf(container).chain(id -> objects.list(id, query));
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return objects.find(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    UUID blob = ObjectColumns.blob(object);
    Multi<Buffer> bytes =
        object.size() <= SMALL_BYTES
            ? readSmall(blob, object.size(), ranges)
            : blobs.read(blob, object.size(), ranges);
    return bytes.onFailure(StoreError.CHANGED::is).call(() -> failIfLost(object));
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return blobs
        .write(upload.body(), upload.expectedEtag())
        .map(
            written ->
                new ObjectInfo(
                    name,
                    written.blob().toString(),
                    written.size(),
                    written.etag(),
                    now(),
                    upload.attributes()))
        .call(object -> commit(object, upload.onlyIfAbsent()));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return move(object, object.name(), attributes, false).replaceWithVoid();
  }

  @Override
  public Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, boolean onlyIfAbsent) {
    ObjectInfo moved =
        new ObjectInfo(
            destination, source.version(), source.size(), source.etag(), now(), attributes);
    return Uni.combine()
        .all()
        .unis(containers.idOf(source.name()), containers.idOf(destination))
        .withUni((from, to) -> objects.move(from, source.name(), to, moved, onlyIfAbsent))
        .call(blobs::delete)
        .replaceWith(moved);
  }

  @Override
  public Uni<Boolean> delete(Name name) {
    return objects
        .delete(name)
        .call(deleted -> blobs.delete(deleted.freed()))
        .map(ObjectRows.Deleted::wasLive);
  }

  @Override
  public Uni<ScrubReport> scrub(String marker) {
    return scrubber.batchAfter(marker);
  }

  private Uni<Void> commit(ObjectInfo object, boolean onlyIfAbsent) {
    UUID blob = ObjectColumns.blob(object);
    orphans.spare(blob);
    return containers
        .idOf(object.name())
        .chain(id -> objects.put(id, object, onlyIfAbsent))
        .eventually(() -> orphans.release(blob))
        .onFailure(LocalStore::surelyNotCommitted)
        .call(() -> blobs.delete(List.of(blob)))
        .chain(blobs::delete);
  }

  /** After an outage the row may have been committed all the same, so its file has to stay. */
  private static boolean surelyNotCommitted(Throwable failure) {
    return StoreError.NO_CONTAINER.is(failure) || StoreError.EXISTS.is(failure);
  }

  private Multi<Buffer> readSmall(UUID blob, long size, List<ByteRange> ranges) {
    return smallBlobs
        .get(
            blob,
            () ->
                blobs
                    .read(blob, size, List.of(ByteRange.all(size)))
                    .collect()
                    .in(Buffer::buffer, Buffer::appendBuffer))
        .onItem()
        .transformToMulti(bytes -> ByteRange.slices(bytes, ranges));
  }

  /** A file is gone either because its object has just changed, or because it was lost. */
  private Uni<Boolean> failIfLost(ObjectInfo object) {
    return objects
        .isCurrent(object)
        .invoke(
            current -> {
              if (current) {
                LOG.errorf("The file of blob %s is missing; run a scrub", object.version());
                throw StoreError.DAMAGED.problem();
              }
            });
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
