package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import java.util.List;

/**
 * Proof that access allowed a {@link Plan}. A {@link Permit} names single objects; this names the
 * files and folders that the plan changes as wholes. Only a plan can make one.
 */
public final class PlanPermit {
  /**
   * A copy, or the first half of a move.
   *
   * @param withMembers whether the source is a folder whose members go along
   */
  public record Copy(Name from, Name to, boolean withMembers) {}

  private final List<Copy> copies;
  private final List<Name> removed;

  PlanPermit(List<Copy> copies, List<Name> removed) {
    this.copies = List.copyOf(copies);
    this.removed = List.copyOf(removed);
  }

  public List<Copy> copies() {
    return copies;
  }

  /** What is deleted, moved away, or cleared to make room. */
  public List<Name> removed() {
    return removed;
  }

  /** Whether a folder of this name is removed. The name may lack its slash. */
  public boolean removesFolderAt(Name name) {
    return removed.stream()
        .filter(Name::isFolder)
        .map(Subtree::of)
        .anyMatch(Subtree.of(name)::equals);
  }

  /** Stops a route that asked for less than it now tries to do. */
  public void checkRemoves(Name name) {
    if (!removed.contains(name)) {
      throw new IllegalStateException("a route tried to delete without a permit");
    }
  }
}
