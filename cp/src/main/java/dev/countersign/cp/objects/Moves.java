package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Renames objects. An object's own guard goes with it, and only its owner may take it along. */
@Singleton
public class Moves {
  private final Access access;
  private final Store store;
  private final GuardTable guards;
  private final Writes writes;
  private final Quotas quotas;
  private final Overlaps overlaps;
  private final SegmentHistory segments;
  private final Conditionals conditionals;
  private final Events events;

  Moves(
      Access access,
      Store store,
      GuardTable guards,
      Writes writes,
      Quotas quotas,
      Overlaps overlaps,
      SegmentHistory segments,
      Conditionals conditionals,
      Events events) {
    this.access = access;
    this.overlaps = overlaps;
    this.store = store;
    this.guards = guards;
    this.writes = writes;
    this.quotas = quotas;
    this.segments = segments;
    this.conditionals = conditionals;
    this.events = events;
  }

  /** Moves the stored object. A large object's manifest moves, and its segments stay. */
  public Uni<ObjectInfo> move(Permit permit, Transfer transfer, ObjectInfo source) {
    permit.check(Operation.READ, source.name());
    permit.check(Operation.DELETE, source.name());
    Name destination = transfer.destination();
    destination.checkListable();
    if (source.attributes().isManifest()
        && !destination.account().equals(source.name().account())) {
      throw new Conflict("a large object cannot leave its segments' account; copy it instead");
    }
    Attributes attributes = transfer.attributes(source.attributes());

    return writes
        .check(permit, destination, attributes)
        .chain(() -> overlaps.refuse(source.name(), destination))
        .chain(() -> segments.checkMove(permit.caller(), source, destination))
        .chain(() -> quotas.admitMove(source, destination))
        .chain(() -> conditionals.admit(permit.caller(), destination, transfer.precondition()))
        .chain(
            admitted ->
                withAnyGuard(
                    permit.caller(),
                    transfer,
                    () -> rename(source, destination, attributes, admitted)));
  }

  private Uni<ObjectInfo> rename(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    return events.moving(
        source.name(),
        destination,
        () -> store.move(source, destination, attributes, precondition));
  }

  private Uni<ObjectInfo> withAnyGuard(
      Caller caller, Transfer transfer, Supplier<Uni<ObjectInfo>> rename) {
    return guardToTake(transfer)
        .chain(
            guard ->
                guard.isEmpty()
                    ? rename.get()
                    : moveWithGuard(caller, transfer, guard.get(), rename));
  }

  private Uni<Optional<Guard>> guardToTake(Transfer transfer) {
    return Scope.ofObject(transfer.source())
        .filter(scope -> !transfer.source().equals(transfer.destination()))
        .map(guards::find)
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  /**
   * The guard arrives before the object and leaves after it, so a crash never exposes the object.
   */
  private Uni<ObjectInfo> moveWithGuard(
      Caller caller, Transfer transfer, Guard guard, Supplier<Uni<ObjectInfo>> rename) {
    if (!caller.owns(transfer.source().account())
        || !caller.owns(transfer.destination().account())) {
      throw new Conflict(
          "this object has a guard of its own, so only its owner can move it, and only within the account");
    }
    Scope target =
        Scope.ofObject(transfer.destination())
            .orElseThrow(
                () ->
                    new Conflict(
                        "this object's own guard cannot go to a name that ends in a slash"));
    Scope source = Scope.of(transfer.source());
    return access
        .require(caller, List.of(Need.ownership(source.account())))
        .chain(ownership -> renameUnderGuard(ownership, source, target, guard, rename));
  }

  private Uni<ObjectInfo> renameUnderGuard(
      Permit ownership, Scope source, Scope target, Guard guard, Supplier<Uni<ObjectInfo>> rename) {
    return guards
        .get(ownership, target)
        .call(() -> guards.put(ownership, target, guard))
        .chain(
            former ->
                rename
                    .get()
                    .onFailure(Moves::surelyNotMoved)
                    .call(() -> restore(ownership, target, former)))
        .call(() -> releaseGuard(ownership, source));
  }

  /** Removes the guard of a name that was moved, unless that name may still have old versions. */
  Uni<?> releaseGuard(Permit ownership, Scope scope) {
    return store
        .versions()
        .versioning(scope.name().containerName())
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Versioning.OFF)
        .call(
            versioning ->
                versioning.hasHistory()
                    ? Uni.createFrom().voidItem()
                    : guards.delete(ownership, scope));
  }

  private static boolean surelyNotMoved(Throwable failure) {
    return failure instanceof ObjectChanged || failure instanceof Refusal;
  }

  private Uni<Boolean> restore(Permit ownership, Scope scope, Optional<Guard> former) {
    return former.isPresent()
        ? guards.put(ownership, scope, former.get())
        : guards.delete(ownership, scope);
  }
}
