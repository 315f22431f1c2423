package dev.countersign.cp.objects.large;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds a large object's segments. Each passes through access before anything about it is shown.
 */
@Singleton
public class LargeObjects {
  /** For a dynamic large object, and for a static one with all that is nested in it. */
  public static final int MAX_TOTAL_SEGMENTS = 10_000;

  public static final int MAX_DEPTH = 10;

  private final Access access;
  private final Store store;
  private final SegmentVersions versions;

  LargeObjects(Access access, Store store) {
    this.access = access;
    this.store = store;
    this.versions = new SegmentVersions(store);
  }

  /** The container and prefix that {@code X-Object-Manifest} names. */
  public static Name segmentsOf(String account, String segmentPrefix) {
    String decoded = Name.decode(segmentPrefix);
    if (!decoded.matches("(?s)[^/]+/.+")
        || segmentPrefix.contains("?")
        || segmentPrefix.contains("&")) {
      throw new InvalidInputException(
          "X-Object-Manifest must have the form container/prefix, percent-encoded");
    }
    return Name.within(account, decoded);
  }

  /** A static manifest, if the caller may read each object whose size and ETag it shows. */
  public Uni<Manifest> manifest(Caller caller, ObjectInfo object) {
    return load(object).call(manifest -> requireAll(caller, Operation.READ, manifest));
  }

  /** The tree below a static manifest, if the caller may do the operation to all that is in it. */
  public Uni<SegmentTree> staticTree(Caller caller, Operation operation, ObjectInfo object) {
    Map<Name, Manifest> nested = new HashMap<>();
    return load(object)
        .call(root -> descend(caller, operation, root, nested, List.of(object.name())))
        .map(root -> new SegmentTree(store, root, nested));
  }

  /** A dynamic large object, with the segments that lie behind its prefix now. */
  public Uni<SegmentTree> dynamicTree(Caller caller, ObjectInfo object) {
    return dynamicManifest(caller, object, this::currentSegments).map(this::flatTree);
  }

  /** A version of a dynamic large object, with the segments that it had when it was written. */
  public Uni<SegmentTree> dynamicTreeAsWritten(Caller caller, ObjectInfo object) {
    return manifestAsWritten(caller, object).map(this::flatTree);
  }

  /** As {@link #manifest}, for a version of either kind of large object. */
  public Uni<Manifest> manifestAsWritten(Caller caller, ObjectInfo object) {
    return object.attributes().whole().isPresent()
        ? manifest(caller, object)
        : dynamicManifest(caller, object, prefix -> segmentsAsWritten(prefix, object));
  }

  private Uni<Manifest> dynamicManifest(
      Caller caller, ObjectInfo object, Function<Name, Uni<List<Segment>>> segmentsBehind) {
    Name prefix =
        segmentsOf(object.name().account(), object.attributes().segmentPrefix().orElseThrow());
    // The prefix itself is checked first, or the answers would show which names exist behind it.
    return access
        .require(caller, Operation.READ, prefix)
        .chain(() -> segmentsBehind.apply(prefix))
        .map(Manifest::new)
        .invoke(manifest -> checkSize(manifest.segments().size(), 1))
        .call(manifest -> requireAll(caller, Operation.READ, manifest));
  }

  private Uni<List<Segment>> currentSegments(Name prefix) {
    return store
        .listObjects(
            prefix.containerName(), ListingQuery.ofPrefix(prefix.object(), MAX_TOTAL_SEGMENTS + 1))
        .map(
            entries ->
                entries.stream()
                    .map(entry -> segment(prefix, (Entry.OfObject) entry, Optional.empty()))
                    .toList());
  }

  /** Where segments have no history, the past is unknown, and those of today are all there is. */
  private Uni<List<Segment>> segmentsAsWritten(Name prefix, ObjectInfo manifest) {
    return store
        .versions()
        .versioning(prefix.containerName())
        .chain(
            versioning ->
                versioning.hasHistory()
                    ? segmentsAsOf(prefix, manifest.modified())
                    : currentSegments(prefix));
  }

  private Uni<List<Segment>> segmentsAsOf(Name prefix, Instant time) {
    return versions
        .asOf(prefix, time)
        .map(
            found -> {
              if (found.isEmpty()) {
                throw new Conflict(
                    "this dynamic large object had no segments when it was written, or they are gone");
              }
              return found.stream().map(version -> segment(prefix, version)).toList();
            });
  }

  private SegmentTree flatTree(Manifest manifest) {
    return new SegmentTree(store, manifest, Map.of());
  }

  private Uni<?> descend(
      Caller caller,
      Operation operation,
      Manifest manifest,
      Map<Name, Manifest> nested,
      List<Name> ancestors) {
    checkSize(
        nested.values().stream().mapToInt(loaded -> loaded.segments().size()).sum(),
        ancestors.size());
    Uni<Void> enterEach =
        Multi.createFrom()
            .iterable(manifest.stored())
            .filter(Segment.Stored::nested)
            .onItem()
            .transformToUniAndConcatenate(
                inner -> enter(caller, operation, inner, nested, ancestors))
            .onItem()
            .ignoreAsUni();
    return requireAll(caller, operation, manifest).chain(() -> enterEach);
  }

  /** A nested manifest that is gone is left out here, and fails the reader that reaches it. */
  private Uni<?> enter(
      Caller caller,
      Operation operation,
      Segment.Stored segment,
      Map<Name, Manifest> nested,
      List<Name> ancestors) {
    Name name = segment.name();
    if (ancestors.contains(name)) {
      throw new Conflict("this large object's manifests form a loop");
    }
    if (nested.containsKey(name)) {
      return Uni.createFrom().voidItem();
    }
    List<Name> path = Stream.concat(ancestors.stream(), Stream.of(name)).toList();
    return nestedManifest(segment)
        .map(found -> found.filter(object -> object.attributes().whole().isPresent()).orElse(null))
        .onItem()
        .ifNotNull()
        .call(
            object ->
                load(object)
                    .invoke(inner -> nested.put(name, inner))
                    .call(inner -> descend(caller, operation, inner, nested, path)));
  }

  /** The manifest that the segment was made of, or else whatever has its name now. */
  private Uni<Optional<ObjectInfo>> nestedManifest(Segment.Stored segment) {
    Optional<Attributes.Whole> whole =
        Optional.of(new Attributes.Whole(segment.size(), segment.etag()));
    return versions
        .find(
            segment,
            object ->
                object.attributes().whole().equals(whole)
                    ? Uni.createFrom().item(object)
                    : Uni.createFrom().failure(new BadSegment()))
        .map(Optional::of)
        .onFailure(BadSegment.class)
        .recoverWithUni(() -> store.object(segment.name()));
  }

  private Uni<Manifest> load(ObjectInfo object) {
    return store
        .read(object, List.of(ByteRange.all(object.size())))
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer)
        .map(json -> Manifest.fromStored(object.name().account(), json.getBytes()));
  }

  private Uni<Permit> requireAll(Caller caller, Operation operation, Manifest manifest) {
    return access.require(caller, Need.each(operation, manifest.names()));
  }

  private static Segment segment(Name prefix, VersionEntry.OfVersion version) {
    return segment(prefix, version.object().orElseThrow(), Optional.of(version.versionId()));
  }

  private static Segment segment(Name prefix, Entry.OfObject entry, Optional<String> versionId) {
    if (entry.whole().isPresent()) {
      throw new Conflict("a static large object cannot be a segment of a dynamic one");
    }
    return new Segment.Stored(
        prefix.withObject(entry.name()),
        versionId,
        entry.size(),
        entry.etag().isEmpty() ? entry.digests().multipartEtag().orElse("") : entry.etag(),
        ByteRange.all(entry.size()),
        false,
        entry.contentType(),
        entry.modified());
  }

  private static void checkSize(int segments, int depth) {
    if (segments > MAX_TOTAL_SEGMENTS || depth > MAX_DEPTH) {
      throw new Conflict(
          "a large object may have at most %d segments, nested at most %d deep"
              .formatted(MAX_TOTAL_SEGMENTS, MAX_DEPTH));
    }
  }
}
