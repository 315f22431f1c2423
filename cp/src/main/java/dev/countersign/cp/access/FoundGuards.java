package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.EquivalentGuards.Equivalent;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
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
  /**
   * The guards on the spellings of one scope that name an operation. All of them must admit it.
   *
   * @param isSure false if the store may keep each of these spellings apart from the name, so that
   *     the wider guards must admit the operation too
   */
  record Tier(List<DecidingGuard> guards, boolean isSure) {
    boolean decidesAlone() {
      return isSure && guards.stream().noneMatch(DecidingGuard::inherits);
    }
  }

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

  /** The tiers that have a say in the need, narrowest first. With none, it is closed. */
  List<Tier> deciding(Need need) {
    List<Tier> tiers = new ArrayList<>(1);
    for (Scope scope : need.scopes()) {
      List<DecidingGuard> naming = new ArrayList<>(1);
      boolean isSure = add(naming, scope, need.operation());
      for (Equivalent other : equivalentGuards.getOrDefault(scope, List.of())) {
        isSure |= add(naming, other.scope(), need.operation()) && other.isSure();
      }
      if (!naming.isEmpty()) {
        Tier tier = new Tier(naming, isSure);
        tiers.add(tier);
        if (tier.decidesAlone()) {
          break;
        }
      }
    }
    return tiers;
  }

  /** For each need's operation: the narrowest guard that names it, and those that it inherits. */
  Map<Operation, List<DecidingGuard>> chainsOf(List<Need> needs) {
    Map<Operation, List<DecidingGuard>> chains = new EnumMap<>(Operation.class);
    for (Need need : needs) {
      List<DecidingGuard> chain = new ArrayList<>();
      for (Tier tier : deciding(need)) {
        if (chain.isEmpty() || chain.get(chain.size() - 1).inherits()) {
          chain.add(tier.guards().get(0));
        }
      }
      chains.put(need.operation(), chain);
    }
    return chains;
  }

  /** Adds the scope's guard if it names the operation, and says whether it did. */
  private boolean add(List<DecidingGuard> naming, Scope scope, Operation operation) {
    return requireNonNull(guards.get(scope))
        .filter(guard -> guard.names(operation))
        .map(guard -> naming.add(DecidingGuard.of(scope, guard, operation)))
        .orElse(false);
  }
}
