package dev.countersign.cp.objects.dav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Subtree;
import java.util.List;
import java.util.Set;

/**
 * The locks that bear on a permitted change. They may be others' locks, on names that the caller
 * may not open, so this only answers questions about tokens that the caller has already.
 */
public final class LockCheck {
  /**
   * A change of one name.
   *
   * @param addsOrRemoves whether the folder above gains or loses a member, with all that is below
   *     it
   */
  record Change(Name name, boolean addsOrRemoves) {
    boolean isHinderedBy(Lock lock) {
      return addsOrRemoves
          ? lock.protects(name) || Subtree.of(name).contains(Subtree.of(lock.root()))
          : lock.covers(name);
    }
  }

  private final List<Name> involved;
  private final List<Change> changes;
  private final List<Lock> locks;

  LockCheck(List<Name> involved, List<Change> changes, List<Lock> locks) {
    this.involved = involved;
    this.changes = changes;
    this.locks = locks;
  }

  /** Whether the change involves this name, or one above or below it. */
  public boolean concerns(Name name) {
    return involved.stream().map(Subtree::of).anyMatch(Subtree.of(name)::overlaps);
  }

  /** Whether this is the token of a lock on the name or on its folder. */
  public boolean isLockedWith(Name name, String token) {
    return concerns(name)
        && locks.stream().anyMatch(lock -> lock.token().equals(token) && lock.protects(name));
  }

  /** Fails with {@link Locked} unless the tokens open every lock that is in the change's way. */
  public void requireTokens(Set<String> tokens) {
    for (Change change : changes) {
      List<Lock> inTheWay = locks.stream().filter(change::isHinderedBy).toList();
      List<Lock> held = inTheWay.stream().filter(lock -> tokens.contains(lock.token())).toList();
      if (!inTheWay.stream().allMatch(lock -> isOpenedBy(held, lock))) {
        throw new Locked("this is locked; send the lock's token in an If header");
      }
    }
  }

  /** Of several shared locks on one name, any one is enough. */
  private static boolean isOpenedBy(List<Lock> held, Lock lock) {
    return held.contains(lock)
        || (!lock.exclusive() && held.stream().anyMatch(own -> own.covers(lock.root())));
  }
}
