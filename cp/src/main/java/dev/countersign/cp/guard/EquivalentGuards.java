package dev.countersign.cp.guard;

import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Finds guards whose scopes are spelt otherwise, but which a store may take for the same. */
public interface EquivalentGuards {
  /** {@code isSure} says that the store is known to take the two for the same. */
  record Namesake(Scope scope, boolean isSure) {}

  /** False if the account's store is known to keep all spellings apart. */
  boolean arePossible(String account);

  /** The guarded namesakes of each scope that has some. */
  Uni<Map<Scope, List<Namesake>>> of(Collection<Scope> scopes);
}
