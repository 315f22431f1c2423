package dev.countersign.cp.name;

import io.smallrye.mutiny.Uni;

/** Tells how the store of each account compares names. */
public interface Naming {
  /** Whether the rules are known to be exact, which spares a request the further look-ups. */
  boolean isExact(String account);

  Uni<NameRules> rulesOf(String account);
}
