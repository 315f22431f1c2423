package dev.countersign.cp.objects.large;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * A large object's segments with every nested manifest loaded, all of which its caller may use. It
 * reads any range of the whole, one segment at a time.
 */
public final class SegmentTree {
  private static final int RETRIES = 2;

  private final Store store;
  private final Manifest root;
  private final Map<Name, Manifest> nested;

  SegmentTree(Store store, Manifest root, Map<Name, Manifest> nested) {
    this.store = store;
    this.root = root;
    this.nested = nested;
  }

  public Attributes.Whole whole() {
    return root.whole();
  }

  /** Every object in the tree, each manifest after its own segments. */
  public List<Name> names() {
    Set<Name> names = new LinkedHashSet<>();
    collect(root, names);
    return List.copyOf(names);
  }

  public Multi<Buffer> read(List<ByteRange> ranges) {
    return Multi.createFrom()
        .iterable(ranges)
        .onItem()
        .transformToMultiAndConcatenate(range -> read(root, range));
  }

  private void collect(Manifest manifest, Set<Name> names) {
    for (Segment.Stored segment : manifest.stored()) {
      Manifest inner = nested.get(segment.name());
      if (inner != null && !names.contains(segment.name())) {
        collect(inner, names);
      }
      names.add(segment.name());
    }
  }

  private Multi<Buffer> read(Manifest manifest, ByteRange range) {
    List<Supplier<Multi<Buffer>>> parts = new ArrayList<>();
    long start = 0;
    for (Segment segment : manifest.segments()) {
      long from = Math.max(start, range.offset());
      long to = Math.min(start + segment.length(), range.end());
      if (from < to) {
        ByteRange part = new ByteRange(from - start, to - from);
        parts.add(() -> read(segment, part));
      }
      start += segment.length();
    }
    return Multi.createFrom()
        .iterable(parts)
        .onItem()
        .transformToMultiAndConcatenate(Supplier::get);
  }

  private Multi<Buffer> read(Segment segment, ByteRange part) {
    if (segment instanceof Segment.Inline inline) {
      return Multi.createFrom().item(inline.data().slice((int) part.offset(), (int) part.end()));
    }
    Segment.Stored stored = (Segment.Stored) segment;
    ByteRange inObject = new ByteRange(stored.range().offset() + part.offset(), part.length());
    if (stored.nested()) {
      Manifest inner = nested.get(stored.name());
      return inner != null
              && inner.whole().equals(new Attributes.Whole(stored.size(), stored.etag()))
          ? read(inner, inObject)
          : Multi.createFrom().failure(new BadSegment());
    }
    // CHANGED comes before the first byte, and the new version may have the same content.
    return Multi.createFrom()
        .deferred(
            () ->
                find(stored)
                    .onItem()
                    .transformToMulti(object -> store.read(object, List.of(inObject))))
        .onFailure(ObjectChanged.class)
        .retry()
        .atMost(RETRIES)
        .onFailure(ObjectChanged.class)
        .transform(changed -> new BadSegment());
  }

  private Uni<ObjectInfo> find(Segment.Stored segment) {
    return new SegmentVersions(store).find(segment, object -> verify(segment, object));
  }

  private Uni<ObjectInfo> verify(Segment.Stored segment, ObjectInfo object) {
    if (object.size() != segment.size()) {
      throw new BadSegment();
    }
    if (segment.etag().isEmpty() || segment.etag().equals(object.entityTag())) {
      return Uni.createFrom().item(object);
    }
    return Md5.known(store, object)
        .invoke(
            hashed -> {
              if (!hashed.etag().equals(segment.etag())) {
                throw new BadSegment();
              }
            });
  }
}
