package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.EquivalentGuards.Equivalent;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The guards on the scopes of some needs, and on other spellings of those scopes. */
record FoundGuards(
    Map<Scope, Optional<Guard>> guards, Map<Scope, List<Equivalent>> equivalentGuards) {
  static Uni<FoundGuards> of(
      List<Need> needs, GuardLookup lookup, EquivalentGuards equivalentGuards) {
    Set<Scope> scopes = new HashSet<>();
    boolean mayHaveEquivalents = false;
    for (Need need : needs) {
      scopes.addAll(need.scopes());
      mayHaveEquivalents |= equivalentGuards.arePossible(need.name().account());
    }
    if (!mayHaveEquivalents) {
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
   * narrowest guard that names the operation, and any narrower one whose scope the store might
   * treat as the same name.
   */
  List<DecidingGuard> deciding(Need need) {
    List<DecidingGuard> deciding = new ArrayList<>(1);
    for (Scope scope : need.scopes()) {
      boolean isSettled = add(deciding, scope, need.operation());
      for (Equivalent other : equivalentGuards.getOrDefault(scope, List.of())) {
        isSettled |= add(deciding, other.scope(), need.operation()) && other.isSure();
      }
      if (isSettled) {
        return deciding;
      }
    }
    return List.of();
  }

  /** The narrowest deciding guard for the operation of each need that has one. */
  Map<Operation, DecidingGuard> narrowestOf(List<Need> needs) {
    Map<Operation, DecidingGuard> narrowest = new EnumMap<>(Operation.class);
    for (Need need : needs) {
      deciding(need).stream()
          .findFirst()
          .ifPresent(guard -> narrowest.put(need.operation(), guard));
    }
    return narrowest;
  }

  /** Adds the scope's guard if it names the operation, and says whether it did. */
  private boolean add(List<DecidingGuard> deciding, Scope scope, Operation operation) {
    Optional<Guard> guard = requireNonNull(guards.get(scope));
    List<GuardRule> rules = guard.isEmpty() ? List.of() : guard.get().rulesNaming(operation);
    return !rules.isEmpty()
        && deciding.add(new DecidingGuard(scope, guard.orElseThrow().require(), rules));
  }
}
