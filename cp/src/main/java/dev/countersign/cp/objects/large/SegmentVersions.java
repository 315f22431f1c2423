package dev.countersign.cp.objects.large;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Finds segments that have been replaced or deleted in a versioned container, so that a large
 * object outlives that as any other does. It decides nothing about access.
 */
final class SegmentVersions {
  /** How many versions and delete markers are searched for a dynamic large object's segments. */
  static final int MAX_SEARCHED = 100_000;

  private final Store store;

  SegmentVersions(Store store) {
    this.store = store;
  }

  /**
   * The version that the manifest was made of, or else the current one. {@code verify} fails with
   * {@link BadSegment} for an object that is not the segment.
   */
  Uni<ObjectInfo> find(Segment.Stored segment, Function<ObjectInfo, Uni<ObjectInfo>> verify) {
    Uni<ObjectInfo> current = verified(() -> store.object(segment.name()), verify);
    if (segment.versionId().isEmpty()) {
      return current;
    }
    String id = segment.versionId().get();
    Uni<ObjectInfo> named = verified(() -> version(segment.name(), id), verify);
    // Most containers keep no versions, and there the current object is the cheaper one to find.
    return id.equals(Version.NULL_ID) && !segment.etag().isEmpty()
        ? current
            .onFailure(BadSegment.class)
            .recoverWithUni(named)
            .onFailure(BadSegment.class)
            .recoverWithUni(verified(() -> byEtag(segment), verify))
        : named.onFailure(BadSegment.class).recoverWithUni(current);
  }

  /** For each name behind the prefix, the version that was current at that time. */
  Uni<List<VersionEntry.OfVersion>> asOf(Name prefix, Instant time) {
    Map<String, VersionEntry.OfVersion> newest = new LinkedHashMap<>();
    VersionQuery first = VersionQuery.ofPrefix(prefix.object(), ListingQuery.MAX_LIMIT);
    return search(prefix.containerName(), first, MAX_SEARCHED, time, newest)
        .map(
            done -> newest.values().stream().filter(version -> !version.isDeleteMarker()).toList());
  }

  private Uni<Void> search(
      Name container,
      VersionQuery query,
      int left,
      Instant time,
      Map<String, VersionEntry.OfVersion> newest) {
    if (left <= 0) {
      throw new Conflict(
          "the segments of this large object have %d versions or more; read them one by one"
              .formatted(MAX_SEARCHED));
    }
    return store
        .versions()
        .list(container, query)
        .chain(
            page -> {
              page.stream()
                  .map(VersionEntry.OfVersion.class::cast)
                  .filter(version -> !version.modified().isAfter(time))
                  .forEach(version -> newest.putIfAbsent(version.name(), version));
              if (page.size() < query.limit()) {
                return Uni.createFrom().voidItem();
              }
              VersionQuery next = query.following(page.get(page.size() - 1));
              return search(container, next, left - page.size(), time, newest);
            });
  }

  /**
   * Swift keeps no version ids in a manifest, and gives a null version an id when it is replaced.
   */
  private Uni<Optional<ObjectInfo>> byEtag(Segment.Stored segment) {
    Name name = segment.name();
    return newest(name)
        .map(versions -> versions.stream().filter(version -> isOf(segment, version)).findFirst())
        .chain(
            found ->
                found.isPresent()
                    ? version(name, found.get().versionId())
                    : Uni.createFrom().item(Optional.empty()));
  }

  private Uni<List<VersionEntry.OfVersion>> newest(Name name) {
    VersionQuery query = VersionQuery.ofPrefix(name.object(), ListingQuery.MAX_LIMIT);
    return store
        .versions()
        .versioning(name.containerName())
        .chain(
            setting ->
                setting.hasHistory()
                    ? store.versions().list(name.containerName(), query)
                    : Uni.createFrom().item(List.<VersionEntry>of()))
        .onFailure(failure -> failure instanceof NoSuchContainer || failure instanceof Unsupported)
        .recoverWithItem(List.of())
        .map(page -> page.stream().map(VersionEntry.OfVersion.class::cast).toList());
  }

  private static boolean isOf(Segment.Stored segment, VersionEntry.OfVersion version) {
    return version.name().equals(segment.name().object())
        && version
            .object()
            .map(object -> object.whole().map(Attributes.Whole::etag).orElse(object.etag()))
            .filter(segment.etag()::equals)
            .isPresent();
  }

  private Uni<Optional<ObjectInfo>> version(Name name, String id) {
    return store
        .versions()
        .find(name, id)
        .map(found -> found.filter(ObjectInfo.class::isInstance).map(ObjectInfo.class::cast));
  }

  private static Uni<ObjectInfo> verified(
      Supplier<Uni<Optional<ObjectInfo>>> lookUp, Function<ObjectInfo, Uni<ObjectInfo>> verify) {
    return Uni.createFrom()
        .<Optional<ObjectInfo>>deferred(lookUp::get)
        .chain(found -> verify.apply(found.orElseThrow(BadSegment::new)));
  }
}
