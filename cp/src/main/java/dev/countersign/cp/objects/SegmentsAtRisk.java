package dev.countersign.cp.objects;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Refuses a copy or a move that would break one of the large objects that it takes. A manifest
 * names its segments, so they must neither move with it nor be replaced at the destination.
 */
@Singleton
class SegmentsAtRisk {
  private static final int CONCURRENCY = 4;

  private final Store store;
  private final LargeObjects large;

  SegmentsAtRisk(Store store, LargeObjects large) {
    this.store = store;
    this.large = large;
  }

  /** The caller may read every source. */
  Uni<Void> checkCopy(Caller caller, List<Transfer> transfers, Name to) {
    return check(caller, transfers, to, Set.of());
  }

  Uni<Void> checkMove(Caller caller, List<Transfer> transfers, Name to) {
    return check(
        caller,
        transfers,
        to,
        transfers.stream().map(Transfer::source).collect(Collectors.toSet()));
  }

  private Uni<Void> check(Caller caller, List<Transfer> transfers, Name to, Set<Name> leaving) {
    return Multi.createFrom()
        .iterable(transfers)
        .onItem()
        .transformToUni(
            transfer -> Retries.whileChanging(() -> check(caller, transfer, to, leaving)))
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<Void> check(Caller caller, Transfer transfer, Name to, Set<Name> leaving) {
    return store
        .object(transfer.source())
        .map(found -> found.filter(object -> object.attributes().isManifest()).orElse(null))
        .onItem()
        .ifNotNull()
        .transformToUni(manifest -> segmentsOf(caller, manifest))
        .onItem()
        .ifNotNull()
        .invoke(segments -> refuseIfAtRisk(transfer, segments, to, leaving))
        .replaceWithVoid();
  }

  private Uni<Segments> segmentsOf(Caller caller, ObjectInfo manifest) {
    if (manifest.attributes().whole().isPresent()) {
      return large
          .staticTree(caller, Operation.READ, manifest)
          .map(tree -> named(Set.copyOf(tree.names())));
    }
    String prefix = manifest.attributes().segmentPrefix().orElseThrow();
    return Uni.createFrom()
        .item(behind(LargeObjects.segmentsOf(manifest.name().account(), prefix)));
  }

  private static Segments named(Set<Name> names) {
    return new Segments(
        names::contains, folder -> names.stream().anyMatch(name -> liesIn(name, folder)));
  }

  private static Segments behind(Name prefix) {
    return new Segments(
        name -> startsWith(name, prefix),
        folder -> liesIn(prefix, folder) || (folder.isFolder() && startsWith(folder, prefix)));
  }

  private static void refuseIfAtRisk(
      Transfer transfer, Segments segments, Name to, Set<Name> leaving) {
    Name manifest = transfer.source();
    if (leaving.stream().anyMatch(segments.include().and(name -> !name.equals(manifest)))) {
      throw new Conflict(
          "the large object %s would lose its segments, which lie in this folder too; copy the folder, which joins them, and then delete it"
              .formatted(manifest.object()));
    }
    if (!transfer.precondition().requiresAbsence() && segments.lieIn().test(to)) {
      throw new Conflict(
          "the large object %s has segments in the destination, which would be replaced"
              .formatted(manifest.object()));
    }
  }

  /** The folder's name may be a file's, since in WebDAV a file replaces the folder of its name. */
  private static boolean liesIn(Name name, Name folder) {
    return name.path().startsWith(Subtree.of(folder).key());
  }

  private static boolean startsWith(Name name, Name prefix) {
    return name.path().startsWith(prefix.path());
  }

  /** Whether a name is among a large object's segments, and whether some lie in a folder. */
  private record Segments(Predicate<Name> include, Predicate<Name> lieIn) {}
}
