package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.guard.Scope;
import dev.countersign.protocol.Guard;
import java.util.Map;
import java.util.Optional;

/** The guard that decides a need, and where it is set. */
public record Decider(Scope scope, Guard guard) {
  /** The narrowest guard that names the operation, among those found for the need's scopes. */
  static Optional<Decider> of(Need need, Map<Scope, Optional<Guard>> guards) {
    for (Scope scope : need.scopes()) {
      Optional<Guard> guard = requireNonNull(guards.get(scope));
      if (guard.isPresent() && !guard.get().rulesNaming(need.operation()).isEmpty()) {
        return Optional.of(new Decider(scope, guard.get()));
      }
    }
    return Optional.empty();
  }
}
