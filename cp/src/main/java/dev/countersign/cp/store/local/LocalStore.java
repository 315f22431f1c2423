package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Local;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.local.ObjectRows.Outcome;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.problem.Refusal;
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
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jboss.logging.Logger;

/**
 * Names and metadata in PostgreSQL, bytes in immutable files. A write syncs its file, then commits
 * its row, then removes any file that no version has now; a crash in between leaves only an orphan.
 */
@Local
@Singleton
class LocalStore implements Store {
  private static final Logger LOG = Logger.getLogger(LocalStore.class);

  /** Objects up to this size are served from memory once they have been read. */
  private static final int SMALL_BYTES = 16 * 1024;

  /** A statement that stores a new object's row. */
  private interface Put {
    Uni<Outcome> run(long containerId, ObjectInfo object, Precondition precondition);
  }

  private final ReadCache<UUID, Buffer> smallBlobs;
  private final ContainerRows containers;
  private final ObjectRows objects;
  private final VersionRows versionRows;
  private final LocalVersions versions;
  private final PartRows partRows;
  private final Blobs blobs;
  private final Orphans orphans;
  private final Expiry expiry;
  private final Scrubber scrubber;
  private final InstantSource clock;

  LocalStore(
      ContainerRows containers,
      ObjectRows objects,
      VersionRows versionRows,
      LocalVersions versions,
      PartRows partRows,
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
    this.versionRows = versionRows;
    this.versions = versions;
    this.partRows = partRows;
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
  public boolean joinsParts(String account) {
    return true;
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
    if (upload.assembly().orElse(null) instanceof Assembly.OfObjects assembly) {
      return containers
          .idOf(assembly.container())
          .chain(holderId -> join(name, upload, holderId, assembly));
    }
    Optional<ObjectInfo> ownVersion =
        upload.copyableSource().filter(source -> source.name().equals(name));
    if (ownVersion.isEmpty()) {
      return write(name, upload);
    }
    return containers
        .existing(name)
        .chain(
            container ->
                container.versioning().hasHistory()
                    ? restore(container, ownVersion.get(), upload)
                    : write(name, upload));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return move(object, object.name(), attributes, Precondition.NONE).replaceWithVoid();
  }

  @Override
  public Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    return containers
        .idOf(source.name())
        .chain(
            from ->
                containers
                    .existing(destination)
                    .chain(
                        to ->
                            store(
                                to,
                                withBytesOf(source, destination, attributes),
                                Protection.NONE,
                                moved ->
                                    objects.move(from, source, to.id(), moved, precondition))));
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    UnaryOperator<ObjectInfo> retag =
        stored -> {
          if (!stored.handle().equals(object.handle())) {
            throw new ObjectChanged();
          }
          return stored.withAttributes(stored.attributes().withTags(tags));
        };
    return containers
        .idOf(object.name())
        .chain(id -> versionRows.amend(id, object.name(), object.versionId(), retag))
        .onFailure(NoSuchVersion.class)
        .transform(gone -> new ObjectChanged());
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return delete(name, id -> objects.delete(id, name));
  }

  @Override
  public Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return delete(object.name(), id -> objects.deleteIfUnchanged(id, object));
  }

  @Override
  public VersionStore versions() {
    return versions;
  }

  @Override
  public Uni<ScrubReport> scrub(String marker) {
    return scrubber.batchAfter(marker);
  }

  private Uni<Deletion> delete(Name name, Function<Long, Uni<Outcome>> statement) {
    return containers
        .idOf(name)
        .chain(statement::apply)
        .call(outcome -> blobs.delete(outcome.freed()))
        .map(outcome -> new Deletion(outcome.existed(), outcome.versionId()))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Deletion.NOTHING);
  }

  private Uni<ObjectInfo> write(Name name, Upload upload) {
    return orphans.withNewBlob(
        id ->
            blobs
                .write(id, upload.body(), upload.expectedEtag())
                .chain(written -> commit(name, upload, written, objects::put)));
  }

  /** The MD5 of the whole is known only if it is that of its one part. */
  private Uni<ObjectInfo> join(
      Name name, Upload upload, long holderId, Assembly.OfObjects assembly) {
    String md5 = assembly.parts().size() == 1 ? assembly.parts().get(0).md5() : "";
    Put put =
        (id, row, precondition) -> objects.putJoined(id, row, precondition, holderId, assembly);
    Function<List<Blob>, Uni<ObjectInfo>> ofBlobs =
        parts ->
            orphans
                .withNewBlob(
                    id ->
                        blobs
                            .join(id, parts)
                            .chain(
                                whole ->
                                    commit(name, upload, new BlobWriter.Written(whole, md5), put)))
                .call(() -> blobs.delete(parts.stream().map(Blob::id).toList()));
    return partRows.blobsOf(holderId, assembly.parts()).chain(ofBlobs::apply);
  }

  /** The new version shares its source's file, so no bytes are copied. */
  private Uni<ObjectInfo> restore(ContainerRows.Found container, ObjectInfo source, Upload upload) {
    return store(
        container,
        withBytesOf(source, source.name(), upload.attributes()),
        upload.protection(),
        object -> objects.restore(container.id(), source, object, upload.precondition()));
  }

  private Uni<ObjectInfo> commit(Name name, Upload upload, BlobWriter.Written written, Put put) {
    Blob blob = written.blob();
    ObjectInfo object =
        new ObjectInfo(
            name,
            blob.handle(),
            blob.size(),
            written.etag(),
            now(),
            upload.attributes(),
            upload.digests());
    return containers
        .existing(name)
        .chain(
            container ->
                store(
                    container,
                    object,
                    upload.protection(),
                    row -> put.run(container.id(), row, upload.precondition())))
        .onFailure(LocalStore::surelyNotCommitted)
        .call(() -> blobs.delete(List.of(blob.id())));
  }

  /** Runs a statement that makes a version, and gives the object with its id and protection. */
  private Uni<ObjectInfo> store(
      ContainerRows.Found container,
      ObjectInfo object,
      Protection asked,
      Function<ObjectInfo, Uni<Outcome>> statement) {
    Protection protection = container.versioning().protectionOfNew(asked, object.modified());
    return statement
        .apply(object.asVersion(Version.NULL_ID, protection))
        .call(outcome -> blobs.deleteReplaced(outcome.freed()))
        .map(outcome -> object.asVersion(outcome.versionId().orElseThrow(), protection));
  }

  private ObjectInfo withBytesOf(ObjectInfo source, Name name, Attributes attributes) {
    return new ObjectInfo(
        name, source.handle(), source.size(), source.etag(), now(), attributes, source.digests());
  }

  /** After an outage the row may have been committed all the same, so its file has to stay. */
  private static boolean surelyNotCommitted(Throwable failure) {
    return failure instanceof Refusal;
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
    UUID blob = Blob.of(object).id();
    objects.forget(object.name());
    return versionRows
        .unreferenced(List.of(blob))
        .chain(
            freed -> {
              if (freed.isEmpty()) {
                LOG.errorf("The file of blob %s is missing; run a scrub", blob);
              }
              return Uni.createFrom()
                  .failure(freed.isEmpty() ? new ObjectDamaged() : new ObjectChanged());
            });
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }
}
