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
      Overlaps overlaps) {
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
              true));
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

  public Uni<Plan> deletion(Caller caller, Name name) {
    return objectsOf(caller, name)
        .map(
            objects ->
                new Plan()
                    .each(
                        objects,
                        object -> List.of(Deletes.need(object)),
                        (permit, object) ->
                            deletes
                                .delete(permit, object)
                                .onFailure(
                                    failure -> name.isFolder() && failure instanceof NoSuchObject)
                                .recoverWithNull())
                    .then(containerDeletion(name)));
  }

  /** Both names are folders, or neither is. */
  public Uni<Plan> copy(Caller caller, Name from, Name to, boolean onlyIfAbsent) {
    return transfers(caller, from, to, onlyIfAbsent)
        .map(
            transfers ->
                creation(to, transfers)
                    .withPrecondition(() -> segments.checkCopy(caller, transfers, to))
                    .each(transfers, Transfer::copyNeeds, this::copy));
  }

  /** Makes the folder, with nothing in it. */
  public Plan creation(Name folder) {
    return new Plan()
        .step(
            List.of(needToMake(folder)),
            permit -> make(permit, folder).onFailure(AlreadyExists.class).recoverWithNull());
  }

  /**
   * Guards inside arrive before the objects and leave after them, and only the owner may take them.
   */
  public Uni<Plan> move(Caller caller, Name from, Name to, boolean onlyIfAbsent) {
    return transfers(caller, from, to, onlyIfAbsent)
        .chain(
            transfers ->
                folderGuards(caller, from, to)
                    .map(
                        guarded ->
                            new Plan()
                                .withPrecondition(() -> segments.checkMove(caller, transfers, to))
                                .each(
                                    guarded.entrySet(),
                                    guard -> List.of(Need.ownership(to.account())),
                                    (permit, guard) ->
                                        guards.put(
                                            permit,
                                            Scope.of(moved(guard.getKey().name(), from, to)),
                                            guard.getValue()))
                                .then(creation(to, transfers))
                                .each(transfers, Transfer::moveNeeds, this::move)
                                .then(containerDeletion(from))
                                .each(
                                    guarded.keySet(),
                                    scope -> List.of(Need.ownership(scope.account())),
                                    (permit, scope) -> guards.delete(permit, scope))));
  }

  public Uni<Void> carryOut(Caller caller, Plan plan) {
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
        .chain(
            permit ->
                permit.covers(Operation.WRITE, folder)
                    ? store
                        .listObjects(
                            folder.containerName(), ListingQuery.ofPrefix(folder.object(), 1))
                        .call(
                            rest ->
                                rest.isEmpty() ? make(permit, folder) : Uni.createFrom().voidItem())
                    : Uni.createFrom().nullItem())
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private Uni<List<Transfer>> transfers(Caller caller, Name from, Name to, boolean onlyIfAbsent) {
    if (from.equals(to)
        || (from.isFolder()
            && (to.path().startsWith(from.path()) || from.path().startsWith(to.path())))) {
      throw new Forbidden("the source and the destination are the same, or one lies in the other");
    }
    return objectsOf(caller, from)
        .call(() -> overlaps.refuse(from, to))
        .map(
            objects ->
                objects.stream()
                    // A container has no object that marks it.
                    .filter(object -> moved(object, from, to).isObject())
                    .map(
                        object ->
                            new Transfer(
                                object,
                                moved(object, from, to),
                                AttributeChanges.none(),
                                false,
                                onlyIfAbsent))
                    .toList())
        .invoke(transfers -> transfers.forEach(transfer -> transfer.destination().checkListable()));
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

  private Uni<?> copy(Permit permit, Transfer transfer) {
    return Retries.whileChanging(
        () ->
            reads
                .open(permit, transfer.source(), Reads.View.JOINED)
                .chain(
                    content ->
                        copies.copy(permit, transfer, content, ByteRange.all(content.size()))));
  }

  private Uni<?> move(Permit permit, Transfer transfer) {
    return Retries.whileChanging(
        () ->
            reads
                .open(permit, transfer.source(), Reads.View.STORED_MANIFEST)
                .chain(content -> moves.move(permit, transfer, content.stored())));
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
