package dev.countersign.cp.objects;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.large.SegmentTree;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Function;

/** Reads objects, for a caller with a permit. */
@Singleton
public class Reads {
  /** What to give for a large object. Any other object is the same in each view. */
  public enum View {
    JOINED,
    STORED_MANIFEST,
    /** A static manifest in the form in which it could be uploaded again. */
    RAW_MANIFEST
  }

  private final Store store;
  private final LargeObjects large;

  Reads(Store store, LargeObjects large) {
    this.store = store;
    this.large = large;
  }

  /**
   * Opens the object and hands it to {@code use}. If a writer replaces it before its first byte has
   * been read, {@code use} is called again with the new version. Fails with a challenge or a denial
   * if the caller may not read one of the segments.
   */
  public <T> Uni<T> read(Permit permit, Name name, View view, Function<Content, Uni<T>> use) {
    return read(permit, name, Optional.empty(), view, use);
  }

  /** The same for the version with this id, if one is given. A delete marker is no version. */
  public <T> Uni<T> read(
      Permit permit,
      Name name,
      Optional<String> versionId,
      View view,
      Function<Content, Uni<T>> use) {
    permit.check(Operation.READ, name);
    return Retries.whileChanging(
        () ->
            existing(name, versionId)
                .chain(object -> contentOf(permit.caller(), object, view, versionId.isPresent()))
                .chain(use::apply));
  }

  /** For an answer that tells of the object, and holds none of its bytes. */
  public Uni<Content> describe(Permit permit, Name name) {
    return read(permit, name, View.JOINED, Uni.createFrom()::item);
  }

  Uni<ObjectInfo> existing(Name name) {
    return store.object(name).map(found -> found.orElseThrow(NoSuchObject::new));
  }

  Uni<ObjectInfo> existing(Name name, Optional<String> versionId) {
    if (versionId.isEmpty()) {
      return existing(name);
    }
    return store
        .versions()
        .find(name, versionId.get())
        .map(found -> found.filter(ObjectInfo.class::isInstance).map(ObjectInfo.class::cast))
        .map(found -> found.orElseThrow(NoSuchVersion::new));
  }

  private Uni<Content> contentOf(Caller caller, ObjectInfo object, View view, boolean asWritten) {
    if (object.attributes().whole().isPresent()) {
      return switch (view) {
        case JOINED ->
            large.staticTree(caller, Operation.READ, object).map(tree -> joined(object, tree));
        case STORED_MANIFEST -> large.manifest(caller, object).replaceWith(plain(object));
        case RAW_MANIFEST ->
            large.manifest(caller, object).map(manifest -> inMemory(object, manifest.toRaw()));
      };
    }
    if (view != View.JOINED || object.attributes().segmentPrefix().isEmpty()) {
      return Uni.createFrom().item(plain(object));
    }
    Uni<SegmentTree> segments =
        asWritten ? large.dynamicTreeAsWritten(caller, object) : large.dynamicTree(caller, object);
    return segments.map(tree -> joined(object, tree));
  }

  private Content plain(ObjectInfo object) {
    return new Content(
        object, object.size(), object.etag(), false, ranges -> store.read(object, ranges));
  }

  private static Content joined(ObjectInfo object, SegmentTree tree) {
    Attributes.Whole whole = tree.whole();
    return new Content(object, whole.size(), whole.etag(), true, tree::read);
  }

  private static Content inMemory(ObjectInfo object, byte[] bytes) {
    return new Content(
        object,
        bytes.length,
        Md5.of(bytes),
        false,
        ranges -> ByteRange.slices(Buffer.buffer(bytes), ranges));
  }
}
