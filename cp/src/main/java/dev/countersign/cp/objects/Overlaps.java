package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Naming;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/**
 * Refuses a copy or a move onto another spelling of its source. On a store that ignores case,
 * clearing the destination or removing the source would destroy the only copy.
 */
@Singleton
class Overlaps {
  private final Naming naming;

  Overlaps(Naming naming) {
    this.naming = naming;
  }

  /**
   * Names that overlap as they are spelt pass, since some of those are fine, such as a copy onto
   * itself.
   */
  Uni<?> refuse(Name from, Name to) {
    Subtree source = Subtree.of(from);
    Subtree destination = Subtree.of(to);
    if (!from.account().equals(to.account()) || source.overlaps(destination)) {
      return Uni.createFrom().voidItem();
    }
    return naming
        .rulesOf(from.account())
        .invoke(
            rules -> {
              if (asStored(source, rules).overlaps(asStored(destination, rules))) {
                throw new Conflict(
                    "to this account's store, the source and the destination are the same, or one lies in the other; to change only the case, go through a third name");
              }
            });
  }

  private static Subtree asStored(Subtree tree, NameRules rules) {
    return new Subtree(rules.looseKey(tree.key()));
  }
}
