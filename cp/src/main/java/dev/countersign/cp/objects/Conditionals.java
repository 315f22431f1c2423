package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.VersioningConflict;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Readies the precondition of a change for the store, which has the last word on it. */
@Singleton
class Conditionals {
  private final Access access;
  private final Store store;
  private final LargeObjects large;

  Conditionals(Access access, Store store, LargeObjects large) {
    this.access = access;
    this.store = store;
    this.large = large;
  }

  /**
   * Fails if the condition does not hold now, which spares the client a useless upload. Gives what
   * the store must check again when it commits.
   */
  Uni<Precondition> admit(Caller caller, Name name, Precondition precondition) {
    if (precondition.isNone()) {
      return Uni.createFrom().item(precondition);
    }
    return authorize(caller, name, precondition)
        .chain(() -> store.object(name))
        .chain(current -> decide(caller, current, precondition));
  }

  /** As at S3, trying an ETag needs {@code read}, since it confirms a guess at the content. */
  Uni<?> authorize(Caller caller, Name name, Precondition precondition) {
    return precondition.testsAGuess()
        ? access.require(caller, Operation.READ, name)
        : Uni.createFrom().voidItem();
  }

  /**
   * A dynamic large object's ETag and size are those of its segments, which no store knows. So the
   * condition is decided here, and the store then checks that the manifest is still the same.
   */
  Uni<Precondition> decide(Caller caller, Optional<ObjectInfo> current, Precondition precondition) {
    boolean asksForEtagOrSize = precondition.testsAGuess() || precondition.seen().isPresent();
    Optional<ObjectInfo> dynamic =
        current.filter(object -> object.attributes().segmentPrefix().isPresent());
    if (dynamic.isEmpty() || !asksForEtagOrSize) {
      return Uni.createFrom().item(precondition).invoke(() -> precondition.check(current));
    }
    return joined(caller, dynamic.get())
        .invoke(joined -> precondition.check(Optional.of(joined)))
        .replaceWith(Precondition.unchanged(dynamic.get()));
  }

  /**
   * Fails unless the version meets the condition or is gone. No id but the null one is ever given
   * to other bytes, and that only while versioning is suspended, so the outcome lasts.
   */
  Uni<?> checkVersion(Caller caller, Name name, String versionId, Precondition precondition) {
    if (precondition.isNone()) {
      return Uni.createFrom().voidItem();
    }
    return authorize(caller, name, precondition)
        .call(
            () ->
                versionId.equals(Version.NULL_ID)
                    ? requireEnabled(name)
                    : Uni.createFrom().voidItem())
        .chain(() -> store.versions().find(name, versionId))
        .invoke(Conditionals::refuseMarker)
        .call(
            found ->
                found.isEmpty()
                    ? Uni.createFrom().voidItem()
                    : decide(caller, found.map(ObjectInfo.class::cast), precondition));
  }

  /** To a delete in S3, a marker is not nothing, but something that meets no condition. */
  static void refuseMarker(Optional<Version> version) {
    if (version.filter(Version.DeleteMarker.class::isInstance).isPresent()) {
      throw new PreconditionFailed("a delete marker meets no condition");
    }
  }

  private Uni<?> requireEnabled(Name name) {
    return store
        .versions()
        .versioning(name.containerName())
        .invoke(
            versioning -> {
              if (!versioning.isEnabled()) {
                throw new VersioningConflict(
                    "the null version can be removed on a condition only while versioning is enabled");
              }
            });
  }

  private Uni<ObjectInfo> joined(Caller caller, ObjectInfo manifest) {
    return large
        .dynamicTree(caller, manifest)
        .map(
            tree -> manifest.attributes().withManifest(Optional.empty(), Optional.of(tree.whole())))
        .map(manifest::withAttributes);
  }
}
