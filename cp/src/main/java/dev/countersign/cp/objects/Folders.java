package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Deletes, copies and moves of a file or of a whole folder, where a container counts as a folder.
 * Nothing changes until every object inside has passed through access.
 */
@Singleton
public class Folders {
  public static final int MAX_OBJECTS = 9_999;

  private static final String FOLDER_TYPE = "application/directory";

  private final Access access;
  private final Store store;
  private final GuardTable guards;
  private final Containers containers;
  private final Reads reads;
  private final Writes writes;
  private final Copies copies;
  private final Moves moves;
  private final Deletes deletes;
  private final SegmentsAtRisk segments;
  private final Overlaps overlaps;
  private final Conditionals conditionals;

  Folders(
      Access access,
      Store store,
      GuardTable guards,
      Containers containers,
      Reads reads,
      Writes writes,
      Copies copies,
      Moves moves,
      Deletes deletes,
      SegmentsAtRisk segments,
      Overlaps overlaps,
      Conditionals conditionals) {
    this.access = access;
    this.store = store;
    this.guards = guards;
    this.containers = containers;
    this.reads = reads;
    this.writes = writes;
    this.copies = copies;
    this.moves = moves;
    this.deletes = deletes;
    this.segments = segments;
    this.overlaps = overlaps;
    this.conditionals = conditionals;
  }

  public static Need needToMake(Name folder) {
    return new Need(folder.isObject() ? Operation.WRITE : Operation.MANAGE, folder);
  }

  /** Makes a container, or the empty object that marks a folder. Fails with 412 if that exists. */
  public Uni<?> make(Permit permit, Name folder) {
    if (folder.isObject()) {
      return writes.put(
          permit,
          folder,
          Upload.of(
              AttributeChanges.of(Optional.of(FOLDER_TYPE), Map.of()).forNew(folder),
              new byte[0],
              Precondition.ABSENT));
    }
    return containers
        .put(permit, folder, Map.of())
        .invoke(
            isNew -> {
              if (!isNew) {
                throw new AlreadyExists();
              }
            });
  }

  /** The objects that the name stands for: itself, or all that lie in the folder. */
  public Uni<List<Name>> objectsOf(Caller caller, Name name) {
    if (!name.isFolder()) {
      return Uni.createFrom().item(List.of(name));
    }
    return access
        .require(caller, Operation.LIST, name)
        .chain(
            permit ->
                containers.listObjects(
                    permit,
                    name.containerName(),
                    ListingQuery.ofPrefix(name.object(), MAX_OBJECTS + 1)))
        .invoke(entries -> checkCount(entries.size()))
        .map(entries -> entries.stream().map(entry -> name.withObject(entry.name())).toList());
  }

  /** A file that the condition expects to be there is deleted only if it still meets it. */
  public Uni<Plan> deletion(Caller caller, Name name, Precondition precondition) {
    if (!precondition.requiresPresence()) {
      return deletion(caller, name);
    }
    Plan plan =
        new Plan()
            .removing(name)
            .step(needsToDelete(name), permit -> deletes.deleteObject(permit, name, precondition));
    return Uni.createFrom().item(plan);
  }

  public Uni<Plan> deletion(Caller caller, Name name) {
    BiFunction<Permit, Name, Uni<?>> delete =
        name.isFolder() ? this::deleteIfPresent : deletes::delete;
    return objectsOf(caller, name)
        .map(objects -> new Plan().removing(name).each(objects, Folders::needsToDelete, delete))
        .map(plan -> plan.then(containerDeletion(name)));
  }

  /** Both names are folders, or neither is. */
  public Uni<Plan> copy(Caller caller, Name from, Name to, TransferConditions conditions) {
    return sourcesOf(caller, from, to)
        .map(objects -> transfers(objects, from, to, conditions))
        .map(
            transfers ->
                creation(to, transfers)
                    .copying(from, to, from.isFolder())
                    .withPrecondition(permit -> segments.checkCopy(caller, transfers, to))
                    .each(
                        transfers,
                        Transfer::copyNeeds,
                        (permit, transfer) -> copy(permit, transfer, conditions.source())));
  }

  /**
   * Copies a folder without its members. Its properties go along, so the caller must be able to
   * open it.
   */
  public Uni<Plan> shallowCopy(Caller caller, Name from, Name to) {
    return access
        .require(caller, Operation.LIST, from)
        .call(() -> overlaps.refuse(from, to))
        .map(permit -> creation(to).copying(from, to, false));
  }

  /** Makes the folder, with nothing in it. */
  private Plan creation(Name folder) {
    return new Plan()
        .step(
            List.of(needToMake(folder)),
            permit -> make(permit, folder).onFailure(AlreadyExists.class).recoverWithNull());
  }

  /** Guards on and in a folder move with it, and only the owner may take them. */
  public Uni<Plan> move(Caller caller, Name from, Name to, TransferConditions conditions) {
    return sourcesOf(caller, from, to)
        .chain(objects -> move(caller, objects, from, to, conditions));
  }

  /** Guards arrive before the objects and leave after them, so a crash never exposes an object. */
  private Uni<Plan> move(
      Caller caller, List<Name> objects, Name from, Name to, TransferConditions conditions) {
    List<Transfer> transfers = transfers(objects, from, to, conditions);
    List<Name> leftBehind =
        objects.stream().filter(object -> !hasCounterpart(object, from, to)).toList();
    Plan objectsMove =
        creation(to, transfers)
            .copying(from, to, from.isFolder())
            .removing(from)
            .withPrecondition(permit -> segments.checkMove(caller, transfers, to))
            .each(
                transfers,
                Transfer::moveNeeds,
                (permit, transfer) -> move(permit, transfer, conditions.source()))
            .each(leftBehind, Folders::needsToDelete, this::deleteIfEmpty)
            .then(containerDeletion(from));
    return folderGuards(caller, from, to)
        .map(
            guarded ->
                guardsArrival(guarded, from, to)
                    .then(objectsMove)
                    .then(guardsRemoval(guarded.keySet())));
  }

  private Plan guardsArrival(Map<Scope, Guard> guarded, Name from, Name to) {
    return new Plan()
        .each(
            guarded.entrySet(),
            guard -> List.of(Need.ownership(to.account())),
            (permit, guard) ->
                guards.put(
                    permit, Scope.of(moved(guard.getKey().name(), from, to)), guard.getValue()));
  }

  private Plan guardsRemoval(Set<Scope> scopes) {
    return new Plan()
        .each(scopes, scope -> List.of(Need.ownership(scope.account())), moves::releaseGuard);
  }

  /** Gives the permit with which the locks and properties of what changed can follow. */
  public Uni<PlanPermit> carryOut(Caller caller, Plan plan) {
    return access.require(caller, plan.needs()).chain(plan::run);
  }

  /**
   * Marks a folder that has lost its last object, if the caller may, so that it does not vanish.
   */
  public Uni<?> keep(Caller caller, Name folder) {
    if (!folder.isObject()) {
      return Uni.createFrom().voidItem();
    }
    return access
        .permitWhereMet(caller, List.of(needToMake(folder)))
        .call(
            permit ->
                permit.covers(Operation.WRITE, folder)
                    ? markIfEmpty(permit, folder)
                    : Uni.createFrom().voidItem())
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private Uni<?> markIfEmpty(Permit permit, Name folder) {
    return store
        .listObjects(folder.containerName(), ListingQuery.ofPrefix(folder.object(), 1))
        .call(rest -> rest.isEmpty() ? make(permit, folder) : Uni.createFrom().voidItem());
  }

  /** The objects that a copy or a move takes. */
  private Uni<List<Name>> sourcesOf(Caller caller, Name from, Name to) {
    if (from.equals(to) || (from.isFolder() && Subtree.of(from).overlaps(Subtree.of(to)))) {
      throw new Forbidden("the source and the destination are the same, or one lies in the other");
    }
    return objectsOf(caller, from).call(() -> overlaps.refuse(from, to));
  }

  private static List<Transfer> transfers(
      List<Name> objects, Name from, Name to, TransferConditions conditions) {
    List<Transfer> transfers =
        objects.stream()
            .filter(object -> hasCounterpart(object, from, to))
            .map(
                object ->
                    new Transfer(
                        object,
                        moved(object, from, to),
                        AttributeChanges.none(),
                        false,
                        conditions.destination()))
            .toList();
    transfers.forEach(transfer -> transfer.destination().checkListable());
    return transfers;
  }

  /** When a folder becomes a container, the object that marks it has no place there. */
  private static boolean hasCounterpart(Name object, Name from, Name to) {
    return moved(object, from, to).isObject();
  }

  private Uni<Map<Scope, Guard>> folderGuards(Caller caller, Name from, Name to) {
    if (!from.isFolder()) {
      return Uni.createFrom().item(Map.of());
    }
    return guards
        .within(from, MAX_OBJECTS + 1)
        .invoke(
            found -> {
              checkCount(found.size());
              if (!found.isEmpty() && !(caller.owns(from.account()) && caller.owns(to.account()))) {
                throw new Conflict(
                    "there are guards on or in this folder, so only its owner can move it, and only within the account");
              }
            });
  }

  private Plan creation(Name to, List<Transfer> transfers) {
    return to.isContainer() || (to.isFolder() && transfers.isEmpty()) ? creation(to) : new Plan();
  }

  private Plan containerDeletion(Name name) {
    return name.isContainer()
        ? new Plan().step(List.of(Deletes.need(name)), permit -> deletes.delete(permit, name))
        : new Plan();
  }

  private Uni<?> deleteIfPresent(Permit permit, Name object) {
    return deletes.delete(permit, object).onFailure(NoSuchObject.class).recoverWithNull();
  }

  /** Through Swift, even a name that ends in a slash can hold bytes, and a move must lose none. */
  private Uni<?> deleteIfEmpty(Permit permit, Name marker) {
    return store
        .object(marker)
        .map(
            found ->
                found.filter(object -> object.size() == 0 && !object.attributes().isManifest()))
        .call(
            empty ->
                empty.isPresent() ? deleteIfPresent(permit, marker) : Uni.createFrom().voidItem());
  }

  private Uni<?> copy(Permit permit, Transfer transfer, Precondition ofSource) {
    return reads.read(
        permit,
        transfer.source(),
        Reads.View.JOINED,
        content ->
            check(permit, content, ofSource)
                .chain(
                    () -> copies.copy(permit, transfer, content, ByteRange.all(content.size()))));
  }

  private Uni<?> move(Permit permit, Transfer transfer, Precondition ofSource) {
    return reads.read(
        permit,
        transfer.source(),
        Reads.View.STORED_MANIFEST,
        content ->
            check(permit, content, ofSource)
                .chain(() -> moves.move(permit, transfer, content.stored())));
  }

  /** What follows takes exactly this version, or starts again. */
  private Uni<?> check(Permit permit, Content source, Precondition precondition) {
    return conditionals.decide(permit.caller(), Optional.of(source.stored()), precondition);
  }

  private static List<Need> needsToDelete(Name object) {
    return List.of(Deletes.need(object));
  }

  private static Name moved(Name name, Name from, Name to) {
    return to.withObject(to.object() + name.object().substring(from.object().length()));
  }

  private static void checkCount(int count) {
    if (count > MAX_OBJECTS) {
      throw new Conflict(
          "a folder can be changed in one request only up to %d objects; use the countersign command with -r"
              .formatted(MAX_OBJECTS));
    }
  }
}
