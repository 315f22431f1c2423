package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Local;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.sweep.Sweeps;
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
@Local
@Singleton
class LocalStore implements Store {
  private static final Logger LOG = Logger.getLogger(LocalStore.class);

  /** Objects up to this size are served from memory once they have been read. */
  private static final int SMALL_BYTES = 16 * 1024;

  private final ReadCache<UUID, Buffer> smallBlobs;
  private final ContainerRows containers;
  private final ObjectRows objects;
  private final Blobs blobs;
  private final Orphans orphans;
  private final Expiry expiry;
  private final Scrubber scrubber;
  private final InstantSource clock;

  LocalStore(
      ContainerRows containers,
      ObjectRows objects,
      Blobs blobs,
      Orphans orphans,
      Expiry expiry,
      Scrubber scrubber,
      InstantSource clock,
      Caches caches,
      Sweeps sweeps) {
    this.smallBlobs = caches.own("small_objects", (blob, bytes) -> bytes.length(), bytes -> true);
    this.containers = containers;
    this.objects = objects;
    this.blobs = blobs;
    this.orphans = orphans;
    this.expiry = expiry;
    this.scrubber = scrubber;
    this.clock = clock;
    orphans.start(sweeps);
    expiry.start(sweeps);
  }

  @Override
  public Uni<Void> check() {
    return blobs.check();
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
    return containers
        .idOf(container)
        .chain(expiry::removeFrom)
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
    Blob blob = Blob.of(object);
    Multi<Buffer> bytes =
        blob.size() <= SMALL_BYTES ? readSmall(blob, ranges) : blobs.read(blob, ranges);
    return bytes
        .onFailure(ObjectChanged.class)
        .recoverWithMulti(() -> explainMissingFile(object).toMulti());
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return orphans.withNewBlob(
        id ->
            blobs
                .write(id, upload.body(), upload.expectedEtag())
                .chain(written -> commit(name, upload, written)));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return move(object, object.name(), attributes, Precondition.NONE).replaceWithVoid();
  }

  @Override
  public Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    ObjectInfo moved =
        new ObjectInfo(
            destination, source.handle(), source.size(), source.etag(), now(), attributes);
    return Uni.combine()
        .all()
        .unis(containers.idOf(source.name()), containers.idOf(destination))
        .withUni((from, to) -> objects.move(from, source, to, moved, precondition))
        .call(blobs::delete)
        .replaceWith(moved);
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return objects.delete(name).chain(this::free);
  }

  @Override
  public Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return objects.deleteIfUnchanged(object).chain(this::free);
  }

  @Override
  public Uni<ScrubReport> scrub(String marker) {
    return scrubber.batchAfter(marker);
  }

  private Uni<Deletion> free(ObjectRows.Deleted deleted) {
    return blobs.delete(deleted.freed()).replaceWith(Deletion.unmarked(deleted.wasLive()));
  }

  private Uni<ObjectInfo> commit(Name name, Upload upload, BlobWriter.Written written) {
    Blob blob = written.blob();
    ObjectInfo object =
        new ObjectInfo(
            name, blob.handle(), blob.size(), written.etag(), now(), upload.attributes());
    return containers
        .idOf(name)
        .chain(id -> objects.put(id, object, upload.precondition()))
        .onFailure(LocalStore::surelyNotCommitted)
        .call(() -> blobs.delete(List.of(blob.id())))
        .chain(blobs::deleteReplaced)
        .replaceWith(object);
  }

  /** After an outage the row may have been committed all the same, so its file has to stay. */
  private static boolean surelyNotCommitted(Throwable failure) {
    return failure instanceof NoSuchContainer || failure instanceof AlreadyExists;
  }

  private Multi<Buffer> readSmall(Blob blob, List<ByteRange> ranges) {
    return smallBlobs
        .get(
            blob.id(),
            () ->
                blobs
                    .read(blob, List.of(ByteRange.all(blob.size())))
                    .collect()
                    .in(Buffer::buffer, Buffer::appendBuffer))
        .onItem()
        .transformToMulti(bytes -> ByteRange.slices(bytes, ranges));
  }

  /** A file is gone either because its object has just changed, or because it was lost. */
  private Uni<Buffer> explainMissingFile(ObjectInfo object) {
    return objects
        .isCurrent(object)
        .chain(
            current -> {
              if (current) {
                LOG.errorf("The file of blob %s is missing; run a scrub", Blob.of(object).id());
              }
              return Uni.createFrom().failure(current ? new ObjectDamaged() : new ObjectChanged());
            });
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
