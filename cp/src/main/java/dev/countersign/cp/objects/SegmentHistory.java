package dev.countersign.cp.objects;

import static java.util.function.Predicate.not;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Versioning;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/**
 * A large object's version lasts only as long as its segments do. This keeps a versioned container
 * from depending on segments that a mere write or delete would destroy.
 */
@Singleton
class SegmentHistory {
  private final Store store;
  private final LargeObjects large;

  SegmentHistory(Store store, LargeObjects large) {
    this.store = store;
    this.large = large;
  }

  /** Refuses a manifest of this name unless its segments are versioned if it is. */
  Uni<?> check(Name manifest, List<Name> segments) {
    return atRisk(manifest, segments)
        .invoke(
            containers -> {
              if (!containers.isEmpty()) {
                throw new Conflict(
                    "enable versioning for %s, since a large object in a versioned container needs versioned segments"
                        .formatted(containers.get(0).container()));
              }
            });
  }

  /** For a static manifest that is moved, and so is not written anew. */
  Uni<?> checkMove(Caller caller, ObjectInfo source, Name destination) {
    if (source.attributes().whole().isEmpty()
        || source.name().containerName().equals(destination.containerName())) {
      return Uni.createFrom().voidItem();
    }
    return large.manifest(caller, source).chain(manifest -> check(destination, manifest.names()));
  }

  /** The segments that can be deleted without breaking a version that the manifest leaves. */
  Uni<List<Name>> deletable(Name manifest, List<Name> segments) {
    return atRisk(manifest, segments)
        .map(
            containers ->
                segments.stream()
                    .filter(segment -> !containers.contains(segment.containerName()))
                    .toList());
  }

  /** Those of the segments' containers that make no versions, if the manifest's does. */
  private Uni<List<Name>> atRisk(Name manifest, List<Name> segments) {
    Name own = manifest.containerName();
    List<Name> others =
        segments.stream().map(Name::containerName).filter(not(own::equals)).distinct().toList();
    Uni<List<Name>> none = Uni.createFrom().item(List.of());
    return others.isEmpty()
        ? none
        : isVersioned(own).chain(versioned -> versioned ? unversioned(others) : none);
  }

  private Uni<List<Name>> unversioned(List<Name> containers) {
    return Multi.createFrom()
        .iterable(containers)
        .skip()
        .when(this::isVersioned)
        .collect()
        .asList();
  }

  private Uni<Boolean> isVersioned(Name container) {
    return store
        .versions()
        .versioning(container)
        .map(Versioning::isEnabled)
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(false);
  }
}
