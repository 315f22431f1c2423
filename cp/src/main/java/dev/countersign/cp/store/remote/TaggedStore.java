package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreDecorator;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A remote store whose objects have the tags that {@link RemoteTags} keeps. It stands behind {@link
 * LockedStore}, so nothing comes between an object's change and that of its tags. The object comes
 * first: a crash can leave it without its tags, and no lifecycle rule acts on a tag's absence.
 */
public final class TaggedStore extends StoreDecorator {
  private final RemoteTags tags;

  public TaggedStore(Store store, RemoteTags tags) {
    super(store);
    this.tags = tags;
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return store.object(name).chain(tags::attach);
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    Map<String, String> wanted = upload.attributes().tags();
    return store
        .put(name, upload)
        .call(
            object ->
                wanted.isEmpty()
                    ? tags.forget(name, object.versionId())
                    : tagCurrent(name, wanted));
  }

  /** On a backend, new attributes can give the object a new handle or version. */
  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    Map<String, String> wanted = attributes.tags();
    return store
        .update(object, attributes)
        .call(
            () ->
                wanted.isEmpty() && object.attributes().tags().isEmpty()
                    ? Uni.createFrom().voidItem()
                    : tagCurrent(object.name(), wanted));
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> wanted) {
    return store
        .object(object.name())
        .chain(
            current ->
                current.filter(now -> now.versionId().equals(object.versionId())).isPresent()
                    ? Uni.createFrom().item(current)
                    : oldVersion(object))
        .map(found -> found.filter(now -> now.withAttributes(object.attributes()).isSameAs(object)))
        .call(found -> tags.set(found.orElseThrow(ObjectChanged::new), wanted))
        .replaceWithVoid();
  }

  /** Unless versioning is enabled, a delete takes the null version away. */
  @Override
  public Uni<Deletion> delete(Name name) {
    return store
        .delete(name)
        .call(
            deletion ->
                deletion.markerId().orElse(Version.NULL_ID).equals(Version.NULL_ID)
                    ? tags.forget(name, Version.NULL_ID)
                    : Uni.createFrom().voidItem());
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return store.deleteContainer(container).call(() -> tags.forgetAll(container));
  }

  @Override
  public VersionStore versions() {
    return new TaggedVersions(store.versions(), tags);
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
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return store.listObjects(container, query);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return store.read(object, ranges);
  }

  /** A backend may describe what was written otherwise than what is read, so it is asked again. */
  private Uni<?> tagCurrent(Name name, Map<String, String> wanted) {
    return store
        .object(name)
        .call(
            found ->
                found.isPresent() ? tags.set(found.get(), wanted) : Uni.createFrom().voidItem());
  }

  private Uni<Optional<ObjectInfo>> oldVersion(ObjectInfo object) {
    return store
        .versions()
        .find(object.name(), object.versionId())
        .map(found -> found.filter(ObjectInfo.class::isInstance).map(ObjectInfo.class::cast));
  }
}
