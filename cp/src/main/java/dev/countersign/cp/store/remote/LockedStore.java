package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreDecorator;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.VersionStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A remote store that locks an object while it changes it. No backend can be relied on to check and
 * change in one step, so a write could otherwise land between the two and be lost.
 */
public final class LockedStore extends StoreDecorator {
  private final ObjectLocks locks;

  public LockedStore(Store store, Sql sql) {
    super(store);
    this.locks = new ObjectLocks(sql);
  }

  /** A backend without object lock may accept a protection, and ignore it. */
  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    if (upload.protection().equals(Protection.NONE)) {
      return putLocked(name, upload);
    }
    return store
        .versions()
        .versioning(name.containerName())
        .invoke(setting -> setting.checkAllows(upload.protection()))
        .chain(() -> putLocked(name, upload));
  }

  /** A backend may copy by itself, and then never reads the body. */
  private Uni<ObjectInfo> putLocked(Name name, Upload upload) {
    Precondition precondition = upload.precondition();
    // All else is decided here. The backend's own check also covers clients that pass the CP by.
    Upload sent = upload.withPrecondition(Precondition.absentIf(precondition.requiresAbsence()));
    Supplier<Uni<?>> check =
        () ->
            precondition.isNone()
                ? Uni.createFrom().voidItem()
                : store.object(name).invoke(precondition::check);
    return sent.source().isPresent() && sent.precondition().isNone()
        ? locks.holding(name, () -> check.get().chain(() -> store.put(name, sent)))
        : locks.holdingAtEnd(name, sent, check, gated -> store.put(name, gated));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return locks.holding(
        object.name(),
        () ->
            ifUnchanged(object)
                .map(current -> current.orElseThrow(ObjectChanged::new))
                .chain(current -> store.update(current, attributes)));
  }

  @Override
  public VersionStore versions() {
    return new LockedVersions(store.versions(), locks);
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    return locks.holding(object.name(), () -> store.tag(object, tags));
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return locks.holding(name, () -> store.delete(name));
  }

  @Override
  public Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return locks.holding(
        object.name(),
        () ->
            ifUnchanged(object)
                // The same bytes may have been written again, and are then no longer as old.
                .map(found -> found.filter(now -> !now.modified().isAfter(object.modified())))
                .chain(
                    current ->
                        current.isPresent()
                            ? store.delete(object.name())
                            : Uni.createFrom().item(Deletion.NOTHING)));
  }

  /** The object as it is now, if it has the same bytes and attributes. */
  private Uni<Optional<ObjectInfo>> ifUnchanged(ObjectInfo former) {
    return store
        .object(former.name())
        .chain(found -> withMd5IfInDoubt(found, former))
        .map(found -> found.filter(former::isSameAs));
  }

  /** A share may give the same bytes a new version. */
  private Uni<Optional<ObjectInfo>> withMd5IfInDoubt(
      Optional<ObjectInfo> found, ObjectInfo former) {
    return found
        .filter(now -> !now.handle().equals(former.handle()) && now.size() == former.size())
        .filter(now -> former.md5().isPresent())
        .map(now -> Md5.known(store, now).map(Optional::of))
        .orElseGet(() -> Uni.createFrom().item(found));
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return store.container(container);
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return store.totals(container);
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return store.putContainer(container, change);
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return store.updateContainer(container, change);
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return store.deleteContainer(container);
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return store.listObjects(container, query);
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return store.object(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return store.read(object, ranges);
  }
}
