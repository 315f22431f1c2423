package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.lifecycle.Candidate;
import dev.countersign.cp.objects.lifecycle.Days;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.Unversioned;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/**
 * Applies a container's lifecycle rules, a page at a time. This is the one path that removes data
 * with no caller: its authority is the rules, which only a permit to manage the container can set.
 * Each removal names exactly what was judged, so a page can be repeated after a crash.
 */
@Singleton
class LifecyclePass {
  private static final Logger LOG = Logger.getLogger(LifecyclePass.class);
  private static final int CONCURRENCY = 4;

  private final Store store;
  private final UploadTable uploads;
  private final LifecycleRemovals removals;
  private final InstantSource clock;
  private final Days days;

  LifecyclePass(
      Store store,
      UploadTable uploads,
      LifecycleRemovals removals,
      InstantSource clock,
      CpSettings settings) {
    this.store = store;
    this.uploads = uploads;
    this.removals = removals;
    this.clock = clock;
    this.days = new Days(settings.lifecycleDay());
  }

  /** Deals with up to {@code limit} entries. Gives where to go on, or nothing at the pass's end. */
  Uni<Optional<LifecyclePosition>> advance(
      Name container, Lifecycle rules, LifecyclePosition from, int limit) {
    List<String> prefixes = rules.prefixes();
    if (from.stage() < prefixes.size()) {
      VersionQuery query =
          new VersionQuery(prefixes.get(from.stage()), "", from.name(), from.id(), limit);
      return list(container, query)
          .chain(
              page ->
                  endVersions(container, rules, from, page)
                      .map(last -> Optional.of(page.size() < limit ? from.nextStage() : last)));
    }
    if (!rules.abortsUploads()) {
      return Uni.createFrom().item(Optional.empty());
    }
    return uploads
        .list(container, from.name(), from.id(), limit)
        .call(page -> abortUploads(container, rules, page))
        .map(
            page ->
                page.size() < limit
                    ? Optional.empty()
                    : Optional.of(from.past(page.get(limit - 1))));
  }

  /** Where a backend keeps versions that the CP cannot list, current objects still expire. */
  private Uni<List<VersionEntry.OfVersion>> list(Name container, VersionQuery query) {
    return store
        .versions()
        .list(container, query)
        .onFailure(StoreFailure.Unsupported.class)
        .recoverWithUni(refusal -> new Unversioned(store, refusal.detail()).list(container, query))
        .map(page -> page.stream().map(VersionEntry.OfVersion.class::cast).toList());
  }

  private Uni<LifecyclePosition> endVersions(
      Name container, Lifecycle rules, LifecyclePosition from, List<VersionEntry.OfVersion> page) {
    List<Supplier<Uni<?>>> steps = new ArrayList<>();
    LifecyclePosition position = from;
    for (int i = 0; i < page.size(); i++) {
      VersionEntry.OfVersion entry = page.get(i);
      Name name = container.withObject(entry.name());
      boolean hidesOlder = i + 1 < page.size() && page.get(i + 1).name().equals(entry.name());
      if (position.isNewerThan(entry)) {
        endOld(name, rules, entry, position).ifPresent(steps::add);
      } else if (entry.latest() && !entry.isDeleteMarker()) {
        endCurrent(name, rules, entry).ifPresent(steps::add);
      } else if (entry.latest()
          && !hidesOlder
          && isDue(rules.removalOfLoneMarker(entry.name(), entry.modified(), days))) {
        steps.add(() -> removals.removeLoneMarker(name, entry.versionId()));
      }
      position = position.past(entry);
    }
    return run(container, steps).replaceWith(position);
  }

  /** The listing only picks out what to look at. The object as it is now decides. */
  private Optional<Supplier<Uni<?>>> endCurrent(
      Name name, Lifecycle rules, VersionEntry.OfVersion entry) {
    if (!isDue(rules.expiry(candidate(entry), entry.modified(), days))) {
      return Optional.empty();
    }
    Predicate<ObjectInfo> hasExpired =
        object -> isDue(rules.expiry(Candidate.of(object), object.modified(), days));
    return Optional.of(
        () ->
            store
                .object(name)
                .call(found -> ifPresent(found.filter(hasExpired), removals::expire)));
  }

  private Optional<Supplier<Uni<?>>> endOld(
      Name name, Lifecycle rules, VersionEntry.OfVersion entry, LifecyclePosition newer) {
    Predicate<Candidate> hasEnded =
        candidate -> isDue(rules.removal(candidate, newer.modified(), newer.oldVersions(), days));
    if (!hasEnded.test(candidate(entry))) {
      return Optional.empty();
    }
    // The id of a null version is used again, by one that is newer than the listed one's successor.
    Predicate<Version> isStillDue =
        version ->
            !version.modified().isAfter(newer.modified().plusSeconds(1))
                && hasEnded.test(candidate(version));
    return Optional.of(
        () ->
            store
                .versions()
                .find(name, entry.versionId())
                .call(found -> ifPresent(found.filter(isStillDue), removals::removeOld)));
  }

  private Uni<?> abortUploads(Name container, Lifecycle rules, List<MultipartUpload> page) {
    return run(
        container,
        page.stream()
            .filter(upload -> isDue(rules.abort(upload.name().object(), upload.started(), days)))
            .<Supplier<Uni<?>>>map(upload -> () -> removals.abort(upload))
            .toList());
  }

  /** What the store refuses for one name must not hold up the others. An outage ends the page. */
  private static Uni<Void> run(Name container, List<Supplier<Uni<?>>> steps) {
    return Multi.createFrom()
        .iterable(steps)
        .onItem()
        .transformToUni(
            step ->
                Uni.createFrom()
                    .<Object>deferred(step)
                    .onFailure(
                        failure ->
                            failure instanceof VersionLocked || failure instanceof ObjectChanged)
                    .recoverWithNull()
                    .onFailure(
                        failure -> failure instanceof Refusal || failure instanceof BackendRefused)
                    .recoverWithItem(failure -> logSkipped(container, failure)))
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }

  private static Throwable logSkipped(Name container, Throwable failure) {
    LOG.warnf(
        "A lifecycle rule of %s could not end an object: %s",
        PercentCoding.encodePath(container.path()), Failure.of(failure).detail());
    return failure;
  }

  private boolean isDue(Optional<Lifecycle.End> end) {
    return end.filter(planned -> planned.isReachedAt(clock.instant())).isPresent();
  }

  private static Candidate candidate(VersionEntry.OfVersion entry) {
    return entry.object().map(Candidate::listed).orElseGet(() -> Candidate.named(entry.name()));
  }

  private static Candidate candidate(Version version) {
    return version instanceof ObjectInfo object
        ? Candidate.of(object)
        : Candidate.named(version.name().object());
  }

  private static <T> Uni<?> ifPresent(Optional<T> found, Function<T, Uni<?>> action) {
    return found.isPresent() ? action.apply(found.get()) : Uni.createFrom().voidItem();
  }
}
