package dev.countersign.cp.access;

import dev.countersign.cp.name.Scope;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** For a store that keeps all spellings apart. */
final class NoNamesakes implements EquivalentGuards {
  @Override
  public boolean arePossible(String account) {
    return false;
  }

  @Override
  public Uni<Map<Scope, List<Equivalent>>> of(Collection<Scope> scopes) {
    throw new AssertionError("such a store needs no second look-up");
  }
}
