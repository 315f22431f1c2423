package dev.countersign.cp.access;

import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import java.util.List;

/**
 * What one guard says about one operation, and where that guard is set.
 *
 * @param rules those that name the operation
 */
public record DecidingGuard(
    Scope scope, Guard.Require require, List<GuardRule> rules, boolean isPublic, boolean inherits) {
  static DecidingGuard of(Scope scope, Guard guard, Operation operation) {
    return new DecidingGuard(
        scope,
        guard.require(),
        guard.rulesNaming(operation),
        guard.publicOperations().contains(operation),
        guard.inherits());
  }
}
