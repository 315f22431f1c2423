package dev.countersign.cp.objects.dav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.PlanPermit;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Fault.DiskFull;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** WebDAV's locks, for a caller with a permit. The other doors ignore them. */
@Singleton
public class Locks {
  static final int MAX_IN_CONTAINER = 1000;

  /** What a write does to its name, which decides the locks that are in its way. */
  public enum Effect {
    /** Changes the content or the properties of what exists. */
    MODIFY,
    /** Adds a file or a folder. */
    CREATE,
    /** Locks what exists. Other locks are met only when this one is added. */
    LOCK_EXISTING,
    /** Locks a free name, and so adds an empty file to the folder above. */
    LOCK_NEW
  }

  private final Access access;
  private final Folders folders;
  private final LockTable table;

  Locks(Access access, Folders folders, LockTable table) {
    this.access = access;
    this.folders = folders;
    this.table = table;
  }

  /** The locks that cover each name. There is no entry for a name that the permit does not open. */
  public Uni<Map<Name, List<Lock>>> on(Permit permit, List<Name> names) {
    List<Name> open =
        names.stream()
            .filter(name -> permit.covers(FolderLookup.needToOpen(name).operation(), name))
            .distinct()
            .toList();
    return inContainersOf(open).map(locks -> byCoveredName(locks, open));
  }

  /** For a write of one name. */
  public Uni<LockCheck> before(Permit permit, Name name, Effect effect) {
    if (!permit.covers(Operation.WRITE, name)) {
      permit.check(Folders.needToMake(name).operation(), name);
    }
    List<LockCheck.Change> changes =
        switch (effect) {
          case MODIFY -> List.of(new LockCheck.Change(name, false));
          case CREATE -> List.of(new LockCheck.Change(name, true));
          case LOCK_EXISTING -> List.of();
          case LOCK_NEW -> List.of(new LockCheck.Change(name.parent(), false));
        };
    return checkOf(Stream.of(name), changes);
  }

  /** For a delete, a copy or a move. */
  public Uni<LockCheck> before(PlanPermit permit) {
    List<LockCheck.Change> changes =
        Stream.concat(permit.removed().stream(), permit.copies().stream().map(PlanPermit.Copy::to))
            .map(name -> new LockCheck.Change(name, true))
            .toList();
    return checkOf(permit.copies().stream().map(PlanPermit.Copy::from), changes);
  }

  /**
   * A deep lock on a folder also needs {@code write} on each object in it. The precondition runs
   * once that is settled. Fails with {@link Locked} if another lock is in the way.
   */
  public Uni<?> add(Permit permit, Lock lock, Supplier<Uni<?>> precondition) {
    permit.check(Operation.WRITE, lock.root());
    return requireMembers(permit.caller(), lock)
        .call(precondition)
        .call(() -> table.add(lock, present -> checkRoom(present, lock)));
  }

  /**
   * Prolongs the lock that covers the name and has one of these tokens, or fails if there is none.
   */
  public Uni<Lock> refresh(Permit permit, Name name, Set<String> tokens, Instant until) {
    return find(permit, name, tokens)
        .map(
            found ->
                found.orElseThrow(
                    () -> new PreconditionFailed("no lock with this token covers the name")))
        .chain(lock -> table.prolong(lock.token(), until))
        .map(
            prolonged -> prolonged.orElseThrow(() -> new PreconditionFailed("the lock has ended")));
  }

  /** Says whether a lock with this token covered the name. */
  public Uni<Boolean> release(Permit permit, Name name, String token) {
    return find(permit, name, Set.of(token))
        .map(Optional::isPresent)
        .call(found -> found ? table.remove(token) : Uni.createFrom().voidItem());
  }

  /** Ends the locks on a file, or on and in a folder, that the plan has deleted or moved away. */
  public Uni<?> removeFrom(PlanPermit permit, Name gone) {
    permit.checkRemoves(gone);
    return table.removeFrom(gone);
  }

  private Uni<Optional<Lock>> find(Permit permit, Name name, Set<String> tokens) {
    permit.check(Operation.WRITE, name);
    Predicate<Lock> wanted = lock -> tokens.contains(lock.token()) && lock.covers(name);
    return inContainersOf(List.of(name)).map(locks -> locks.stream().filter(wanted).findFirst());
  }

  private Uni<?> requireMembers(Caller caller, Lock lock) {
    if (!lock.deep() || !lock.root().isFolder()) {
      return Uni.createFrom().voidItem();
    }
    return folders
        .objectsOf(caller, lock.root())
        .chain(members -> access.require(caller, Need.each(Operation.WRITE, members)));
  }

  private Uni<LockCheck> checkOf(Stream<Name> others, List<LockCheck.Change> changes) {
    List<Name> involved =
        Stream.concat(others, changes.stream().map(LockCheck.Change::name)).toList();
    return inContainersOf(involved).map(locks -> new LockCheck(involved, changes, locks));
  }

  private Uni<List<Lock>> inContainersOf(List<Name> names) {
    return Multi.createFrom()
        .iterable(
            names.stream().map(Name::containerName).filter(Name::isContainer).distinct().toList())
        .onItem()
        .transformToUniAndConcatenate(table::in)
        .onItem()
        .<Lock>disjoint()
        .collect()
        .asList();
  }

  private static Map<Name, List<Lock>> byCoveredName(List<Lock> locks, List<Name> names) {
    Map<Name, List<Lock>> covering = new HashMap<>();
    for (Name name : names) {
      covering.put(name, locks.stream().filter(lock -> lock.covers(name)).toList());
    }
    return covering;
  }

  private static void checkRoom(List<Lock> present, Lock lock) {
    if (present.stream().anyMatch(lock::conflictsWith)) {
      throw new Locked("another lock is in the way");
    }
    if (present.size() >= MAX_IN_CONTAINER) {
      throw new DiskFull("a container may have at most " + MAX_IN_CONTAINER + " locks");
    }
  }
}
