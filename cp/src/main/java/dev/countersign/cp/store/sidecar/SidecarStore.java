package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Unversioned;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.remote.ObjectLocks;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** One account in a backend, with notes in PostgreSQL for what that backend cannot keep. */
public final class SidecarStore implements Store {
  private static final int NOTES_PER_QUERY = 1000;

  private final Name account;
  private final Backend backend;
  private final SidecarObjects objects;
  private final SidecarMetadata metadata;
  private final Counting counting;

  public SidecarStore(String account, Backend backend, Sql sql, InstantSource clock) {
    this.account = Name.ofAccount(account);
    this.backend = backend;
    this.objects =
        new SidecarObjects(
            backend,
            new SidecarRows(sql, clock, backend.versionsDrift()),
            new ObjectLocks(sql),
            clock);
    this.metadata = new SidecarMetadata(sql);
    this.counting = new Counting(backend);
  }

  public Uni<Void> removeExpired() {
    return objects.removeExpired(account);
  }

  @Override
  public Uni<Void> check() {
    return backend.check();
  }

  @Override
  public boolean keepsTotals(String name) {
    return false;
  }

  @Override
  public Optional<BackendUploads> backendUploads(String name) {
    return backend.uploads();
  }

  @Override
  public Uni<AccountInfo> account(String name) {
    return backend.containers().chain(containers -> describeAccount(containers.keySet()));
  }

  @Override
  public Uni<Map<String, String>> accountMetadata(String name) {
    return metadata.of(account);
  }

  @Override
  public Uni<Void> updateAccount(String name, UnaryOperator<Map<String, String>> change) {
    return metadata.change(account, change);
  }

  @Override
  public Uni<List<Entry>> listContainers(String name, ListingQuery query) {
    return backend
        .containers()
        .chain(containers -> new Pager(query).page(entries(containers, query.prefix())));
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return existing(container)
        .chain(() -> metadata.of(container))
        .map(noted -> Optional.of(new ContainerInfo(Instant.EPOCH, Instant.EPOCH, noted)))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Optional.empty());
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return counting.ofContainer(container);
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return backend.makeContainer(container).call(() -> metadata.change(container, change));
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return existing(container).chain(() -> metadata.change(container, change));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return objects
        .removeExpired(container)
        .chain(() -> backend.deleteContainer(container))
        .call(() -> objects.sidecars().forgetVersions(container))
        .chain(() -> metadata.forget(container));
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    // A path listing shows an object whose name ends in a slash, which rolling up would hide.
    boolean byFolder = query.delimiter().equals("/") && !query.childrenOnly();
    ListedChecksums checksums = new ListedChecksums(backend, objects.sidecars(), container);
    return new Pager(query)
        .page(
            backend
                .list(container, query.prefix(), query.after(), byFolder)
                .group()
                .intoLists()
                .of(
                    Math.min(
                        NOTES_PER_QUERY, query.reverse() ? NOTES_PER_QUERY : query.limit() + 1))
                .call(checksums::learn)
                .onItem()
                .transformToUniAndConcatenate(
                    items -> objects.sidecars().complete(container, items))
                .onItem()
                .transformToIterable(
                    batch ->
                        batch.stream().filter(objects::isLive).map(SidecarStore::entry).toList()));
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return objects.find(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return objects.read(object, ranges);
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return objects.put(name, upload);
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return objects.update(object, attributes);
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return objects.delete(name);
  }

  @Override
  public VersionStore versions() {
    VersionStore none =
        new Unversioned(
            this,
            "this account's store is a WebDAV share, which keeps no old versions and locks none");
    return backend
        .versions()
        .<VersionStore>map(own -> new SidecarVersions(own, objects, none))
        .orElse(none);
  }

  private Uni<AccountInfo> describeAccount(Set<String> containers) {
    return counting
        .ofAccount(account, containers)
        .chain(
            totals ->
                metadata.of(account).map(kept -> new AccountInfo(containers.size(), totals, kept)));
  }

  private static Multi<Entry> entries(Map<String, Instant> containers, String prefix) {
    return Multi.createFrom()
        .items(
            containers.entrySet().stream()
                .filter(container -> container.getKey().startsWith(prefix))
                .sorted(Map.Entry.comparingByKey(Name.ORDER))
                .map(
                    container ->
                        new Entry.OfContainer(
                            container.getKey(), new Totals(0, 0), container.getValue())));
  }

  private Uni<?> existing(Name container) {
    return backend
        .hasContainer(container)
        .invoke(
            exists -> {
              if (!exists) {
                throw new NoSuchContainer();
              }
            });
  }

  private static Entry entry(ObjectInfo object) {
    return object.size() < 0 ? new Entry.Subdir(object.name().object()) : objectEntry(object);
  }

  static Entry.OfObject objectEntry(ObjectInfo object) {
    return new Entry.OfObject(
        object.name().object(),
        object.size(),
        object.etag(),
        object.attributes().contentType(),
        object.modified(),
        object.attributes().whole(),
        object.digests().withoutParts());
  }
}
