package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes.Outcome;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Removes a list of versions, for a client that cannot answer a challenge. */
@Singleton
public class Removals {
  private static final int CONCURRENCY = 4;

  /** A version or a delete marker, and what must be true of it. */
  public record Target(Name name, String versionId, Precondition precondition) {
    public Target(Name name, String versionId) {
      this(name, versionId, Precondition.NONE);
    }
  }

  private final Access access;
  private final Store store;
  private final Versions versions;
  private final Deletes deletes;
  private final Conditionals conditionals;

  Removals(
      Access access, Store store, Versions versions, Deletes deletes, Conditionals conditionals) {
    this.access = access;
    this.store = store;
    this.versions = versions;
    this.deletes = deletes;
    this.conditionals = conditionals;
  }

  /**
   * Removes those targets that the caller may remove now. All lie in one container. One that does
   * not exist counts as removed.
   */
  public Uni<List<Outcome>> removeEach(
      Caller caller, List<Target> targets, boolean bypassGovernance) {
    List<Need> needs =
        targets.stream()
            .flatMap(
                target ->
                    Stream.of(
                        new Need(Operation.MANAGE, target.name()), Deletes.need(target.name())))
            .toList();
    return access
        .permitWhereMet(caller, needs)
        .chain(
            permit ->
                plainDeletes(permit, targets)
                    .chain(plain -> outcomes(permit, targets, plain, bypassGovernance)));
  }

  /**
   * Some clients delete any object as its null version. Where there has never been versioning, that
   * is an ordinary delete, which also loses nothing if versioning begins meanwhile.
   */
  private Uni<Set<Target>> plainDeletes(Permit permit, List<Target> targets) {
    List<Target> candidates =
        targets.stream()
            .filter(target -> target.versionId().equals(Version.NULL_ID))
            .filter(target -> permit.covers(Operation.DELETE, target.name()))
            .toList();
    if (candidates.isEmpty()) {
      return Uni.createFrom().item(Set.of());
    }
    return store
        .versions()
        .versioning(candidates.get(0).name().containerName())
        .map(versioning -> versioning.hasHistory() ? Set.of() : Set.copyOf(candidates));
  }

  private Uni<List<Outcome>> outcomes(
      Permit permit, List<Target> targets, Set<Target> plain, boolean bypassGovernance) {
    return Multi.createFrom()
        .iterable(targets)
        .onItem()
        .transformToUni(
            target ->
                outcome(
                    target,
                    plain.contains(target)
                        ? deletes
                            .deleteObject(permit, target.name(), target.precondition())
                            .map(Deletion::markerId)
                        : remove(permit, target, bypassGovernance)))
        .merge(CONCURRENCY)
        .collect()
        .asList();
  }

  /** Gives the target's id if it was a delete marker. */
  private Uni<Optional<String>> remove(Permit permit, Target target, boolean bypassGovernance) {
    if (!permit.covers(Operation.MANAGE, target.name())) {
      return Uni.createFrom().failure(new Forbidden("removing a version for good needs manage"));
    }
    return conditionals
        .checkVersion(permit.caller(), target.name(), target.versionId(), target.precondition())
        .chain(() -> versions.remove(permit, target.name(), target.versionId(), bypassGovernance))
        .map(
            removed ->
                removed.filter(Version.DeleteMarker.class::isInstance).map(Version::versionId));
  }

  private static Uni<Outcome> outcome(Target target, Uni<Optional<String>> removal) {
    Optional<String> id = Optional.of(target.versionId());
    return removal
        .map(markerId -> new Outcome(target.name(), id, markerId, Optional.empty()))
        .onFailure(Refusal.class)
        .recoverWithItem(
            refusal -> new Outcome(target.name(), id, Optional.empty(), Optional.of(refusal)));
  }
}
