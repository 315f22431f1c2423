package dev.countersign.cp.access;

import dev.countersign.cp.name.Scope;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Finds guards on other spellings of a scope, such as {@code Docs/} for {@code docs/}. */
public interface EquivalentGuards {
  /** {@code isSure} is true if the store is known to treat both spellings as one name. */
  record Equivalent(Scope scope, boolean isSure) {}

  /** False if the account's store is known to keep all spellings apart. */
  boolean arePossible(String account);

  /** For each scope, the guarded scopes that its store may treat as the same. */
  Uni<Map<Scope, List<Equivalent>>> of(Collection<Scope> scopes);
}
