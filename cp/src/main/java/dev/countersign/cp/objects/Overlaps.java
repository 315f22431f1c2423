package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Naming;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/**
 * Refuses a copy or a move onto another spelling of its source. On a store that ignores case,
 * clearing the destination or removing the source would destroy the only copy.
 */
@Singleton
public class Overlaps {
  private final Naming naming;

  Overlaps(Naming naming) {
    this.naming = naming;
  }

  /** Names that overlap as they are spelt are left to the caller, for which some are fine. */
  public Uni<?> refuse(Name from, Name to) {
    String source = withSlash(from);
    String destination = withSlash(to);
    if (!from.account().equals(to.account()) || overlap(source, destination)) {
      return Uni.createFrom().voidItem();
    }
    return naming
        .rulesOf(from.account())
        .invoke(
            rules -> {
              if (overlap(rules.looseKey(source), rules.looseKey(destination))) {
                throw new Conflict(
                    "to this account's store, the source and the destination are the same, or one lies in the other; to change only the case, go through a third name");
              }
            });
  }

  /** Not as a {@link Name}, which may have no room for the slash. */
  private static String withSlash(Name name) {
    return name.isFolder() ? name.path() : name.path() + "/";
  }

  private static boolean overlap(String one, String other) {
    return one.startsWith(other) || other.startsWith(one);
  }
}
