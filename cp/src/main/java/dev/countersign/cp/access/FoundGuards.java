package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.guard.EquivalentGuards;
import dev.countersign.cp.guard.EquivalentGuards.Namesake;
import dev.countersign.cp.guard.GuardLookup;
import dev.countersign.cp.guard.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The guards on the scopes of some needs, and on what a store may take for those scopes. */
record FoundGuards(
    Map<Scope, Optional<Guard>> guards, Map<Scope, List<Namesake>> equivalentGuards) {
  static Uni<FoundGuards> of(
      List<Need> needs, GuardLookup lookup, EquivalentGuards equivalentGuards) {
    Set<Scope> scopes = new HashSet<>();
    boolean mayHaveNamesakes = false;
    for (Need need : needs) {
      scopes.addAll(need.scopes());
      mayHaveNamesakes |= equivalentGuards.arePossible(need.name().account());
    }
    if (!mayHaveNamesakes) {
      return lookup.findAll(scopes).map(guards -> new FoundGuards(guards, Map.of()));
    }
    return equivalentGuards
        .of(scopes)
        .chain(
            others -> {
              Set<Scope> all = new HashSet<>(scopes);
              others.values().forEach(some -> some.forEach(other -> all.add(other.scope())));
              return lookup.findAll(all).map(guards -> new FoundGuards(guards, others));
            });
  }

  /**
   * The guards that must all admit the need, narrowest first, or none if it is closed. That is the
   * narrowest guard that names the operation, with any that the store might put before it.
   */
  List<DecidingGuard> deciders(Need need) {
    List<DecidingGuard> deciders = new ArrayList<>(1);
    for (Scope scope : need.scopes()) {
      boolean isSettled = add(deciders, scope, need.operation());
      for (Namesake other : equivalentGuards.getOrDefault(scope, List.of())) {
        isSettled |= add(deciders, other.scope(), need.operation()) && other.isSure();
      }
      if (isSettled) {
        return deciders;
      }
    }
    return List.of();
  }

  private boolean add(List<DecidingGuard> deciders, Scope scope, Operation operation) {
    Optional<Guard> guard = requireNonNull(guards.get(scope));
    List<GuardRule> rules = guard.isEmpty() ? List.of() : guard.get().rulesNaming(operation);
    return !rules.isEmpty()
        && deciders.add(new DecidingGuard(scope, guard.orElseThrow().require(), rules));
  }
}
