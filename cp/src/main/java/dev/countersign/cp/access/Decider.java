package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.guard.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where the guard that decides a need is set, and those of its rules that name the operation. */
public record Decider(Scope scope, Guard.Require require, List<GuardRule> rules) {
  /** The narrowest guard that names the operation, among those found for the need's scopes. */
  static Optional<Decider> of(Need need, Map<Scope, Optional<Guard>> guards) {
    for (Scope scope : need.scopes()) {
      Optional<Guard> guard = requireNonNull(guards.get(scope));
      List<GuardRule> rules =
          guard.isEmpty() ? List.of() : guard.get().rulesNaming(need.operation());
      if (!rules.isEmpty()) {
        return Optional.of(new Decider(scope, guard.orElseThrow().require(), rules));
      }
    }
    return Optional.empty();
  }
}
