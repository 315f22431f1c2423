package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Deletes objects, one or many, for a caller with a permit. */
@Singleton
public class Deletes {
  private static final int CONCURRENCY = 4;

  /**
   * What became of one name: it was deleted, unless there is a refusal.
   *
   * @param versionId the version that was to be removed for good, if one was named
   * @param markerId the delete marker that was added or removed, even if there was no object
   */
  public record Outcome(
      Name name, Optional<String> versionId, Optional<String> markerId, Optional<Refusal> refusal) {
    public static Outcome of(Name name, Deletion deletion) {
      Optional<Refusal> refusal =
          deletion.found() ? Optional.empty() : Optional.of(new NoSuchObject());
      return new Outcome(name, Optional.empty(), deletion.markerId(), refusal);
    }

    public static Outcome refused(Name name, Refusal refusal) {
      return new Outcome(name, Optional.empty(), Optional.empty(), Optional.of(refusal));
    }
  }

  private final Access access;
  private final Store store;
  private final Reads reads;
  private final LargeObjects large;
  private final ContainerSettings settings;
  private final SegmentHistory segments;
  private final Conditionals conditionals;
  private final Events events;

  Deletes(
      Access access,
      Store store,
      Reads reads,
      LargeObjects large,
      SegmentHistory segments,
      Conditionals conditionals,
      ContainerSettings settings,
      Events events) {
    this.access = access;
    this.store = store;
    this.reads = reads;
    this.large = large;
    this.settings = settings;
    this.segments = segments;
    this.conditionals = conditionals;
    this.events = events;
  }

  /** Deleting an object needs {@code delete}, and deleting a container {@code manage}. */
  public static Need need(Name name) {
    return new Need(name.isObject() ? Operation.DELETE : Operation.MANAGE, name);
  }

  public Uni<Void> delete(Permit permit, Name name) {
    permit.check(need(name).operation(), name);
    if (name.isContainer()) {
      return settings.deleting(name, () -> store.deleteContainer(name));
    }
    return deleteObject(permit, name)
        .chain(
            deletion ->
                deletion.found()
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(new NoSuchObject()));
  }

  /** Succeeds also if there is no such object, since that can leave a delete marker too. */
  public Uni<Deletion> deleteObject(Permit permit, Name name) {
    permit.check(Operation.DELETE, name);
    return events.deleting(EventType.DELETE, name, () -> store.delete(name));
  }

  /** Deletes the object if it meets the condition. With no object there, no marker is left. */
  public Uni<Deletion> deleteObject(Permit permit, Name name, Precondition precondition) {
    permit.check(Operation.DELETE, name);
    if (precondition.isNone()) {
      return deleteObject(permit, name);
    }
    return conditionals
        .authorize(permit.caller(), name, precondition)
        .chain(() -> Retries.whileChanging(() -> tryToDelete(permit.caller(), name, precondition)));
  }

  /**
   * The permit to delete these names. If further tokens would allow all of them, the caller is
   * challenged. If no token would allow some name, the permit covers those that are allowed
   * already.
   */
  public Uni<Permit> permitFor(Caller caller, List<Name> names) {
    List<Need> needs = names.stream().map(Deletes::need).toList();
    return access
        .decide(caller, needs)
        .chain(
            decision ->
                decision instanceof Decision.Denied && !caller.isAnonymous()
                    ? access.permitWhereMet(caller, needs)
                    : Uni.createFrom().item(decision.orRefuse()));
  }

  /**
   * Covers the names that are allowed already. It is for a client that cannot answer a challenge.
   */
  public Uni<Permit> permitOnlyWhereMet(Caller caller, List<Name> names) {
    return access.permitWhereMet(caller, names.stream().map(Deletes::need).toList());
  }

  /** Deletes the names that the permit covers: the objects first, so that containers are empty. */
  public Uni<List<Outcome>> deleteEach(Permit permit, List<Name> names) {
    return deleteEach(permit, names, Map.of());
  }

  /** The same, where some of the objects must meet a condition. */
  public Uni<List<Outcome>> deleteEach(
      Permit permit, List<Name> names, Map<Name, Precondition> conditions) {
    Multi<Outcome> objects =
        outcomes(permit, names.stream().filter(Name::isObject).toList(), conditions, CONCURRENCY);
    Multi<Outcome> containers =
        outcomes(permit, names.stream().filter(Name::isContainer).toList(), Map.of(), 1);
    return Multi.createBy().concatenating().streams(objects, containers).collect().asList();
  }

  /**
   * Deletes a static large object with its segments, or nothing if one of them is out of the
   * caller's reach. Empty if the object is not a static large object.
   */
  public Uni<Optional<List<Outcome>>> deleteWithSegments(Permit permit, Name name) {
    permit.check(Operation.DELETE, name);
    return Retries.whileChanging(
            () -> reads.existing(name).chain(object -> namesBelow(permit.caller(), object)))
        .chain(
            names ->
                names.isEmpty()
                    ? Uni.createFrom().item(Optional.empty())
                    : deleteInOrder(permit.caller(), names).map(Optional::of));
  }

  private Uni<Deletion> tryToDelete(Caller caller, Name name, Precondition precondition) {
    return store
        .object(name)
        .call(current -> current.isEmpty() ? refuseIfMarked(name) : Uni.createFrom().voidItem())
        .call(current -> conditionals.decide(caller, current, precondition))
        .chain(
            current ->
                current.isEmpty()
                    ? Uni.createFrom().item(Deletion.NOTHING)
                    : deleteExactly(current.get()));
  }

  private Uni<Deletion> deleteExactly(ObjectInfo object) {
    return events
        .deleting(EventType.DELETE, object.name(), () -> store.deleteIfUnchanged(object))
        .chain(
            deletion ->
                deletion.found()
                    ? Uni.createFrom().item(deletion)
                    : Uni.createFrom().failure(new ObjectChanged()));
  }

  private Uni<?> refuseIfMarked(Name name) {
    return store.versions().latest(name).invoke(Conditionals::refuseMarker);
  }

  private Uni<List<Name>> namesBelow(Caller caller, ObjectInfo object) {
    if (object.attributes().whole().isEmpty()) {
      return Uni.createFrom().item(List.of());
    }
    return large
        .staticTree(caller, Operation.DELETE, object)
        .chain(tree -> segments.deletable(object.name(), tree.names()))
        .map(names -> Stream.concat(names.stream(), Stream.of(object.name())).toList());
  }

  /** Each manifest goes after its segments, so that a run that is cut short can be repeated. */
  private Uni<List<Outcome>> deleteInOrder(Caller caller, List<Name> names) {
    return access
        .require(caller, Need.each(Operation.DELETE, names))
        .chain(permit -> outcomes(permit, names, Map.of(), 1).collect().asList());
  }

  private Multi<Outcome> outcomes(
      Permit permit, List<Name> names, Map<Name, Precondition> conditions, int concurrency) {
    return Multi.createFrom()
        .iterable(names)
        .onItem()
        .transformToUni(
            name -> outcome(permit, name, conditions.getOrDefault(name, Precondition.NONE)))
        .merge(concurrency);
  }

  /** An outage fails the whole request: trying each further name would only take as long again. */
  private Uni<Outcome> outcome(Permit permit, Name name, Precondition precondition) {
    if (!permit.covers(need(name).operation(), name)) {
      return Uni.createFrom()
          .item(Outcome.refused(name, new Forbidden("the caller may not delete this")));
    }
    Uni<Deletion> deletion =
        name.isObject()
            ? deleteObject(permit, name, precondition)
            : delete(permit, name).replaceWith(Deletion.unmarked(true));
    return deletion
        .map(done -> Outcome.of(name, done))
        .onFailure(Refusal.class)
        .recoverWithItem(refusal -> Outcome.refused(name, refusal));
  }
}
