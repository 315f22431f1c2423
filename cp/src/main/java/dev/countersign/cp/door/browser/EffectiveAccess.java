package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.DecidingGuard;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
import dev.countersign.service.web.WebExchange;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who may do one operation on a name, besides its owners.
 *
 * @param guarded what the deciding guard is set on, or null if no guard decides
 * @param joint the word between two rules
 */
record EffectiveAccess(
    String operation, @Nullable Item guarded, List<Admission> admits, String joint) {
  /** The levels that one rule admits under its policy, in words. */
  record Admission(String policy, String levels) {}

  /** One for each operation that can be done to the request's name. */
  static List<EffectiveAccess> of(BrowserRequest request, Map<Operation, DecidingGuard> deciding) {
    return Stream.of(Operation.values())
        .filter(operation -> operation != Operation.MANAGE || request.name().isContainer())
        .map(operation -> of(request.exchange(), operation, deciding.get(operation)))
        .toList();
  }

  private static EffectiveAccess of(
      WebExchange exchange, Operation operation, @Nullable DecidingGuard guard) {
    if (guard == null) {
      return new EffectiveAccess(operation.wireName(), null, List.of(), "");
    }
    return new EffectiveAccess(
        operation.wireName(),
        Item.of(exchange, guard.scope().name()),
        guard.rules().stream()
            .map(rule -> new Admission(rule.policy(), inWords(rule.levels(operation))))
            .toList(),
        guard.require() == Guard.Require.ALL ? "and" : "or");
  }

  private static String inWords(Set<Integer> levels) {
    if (levels.isEmpty()) {
      return "Nobody";
    }
    return levels.size() > Wire.MAX_LEVEL
        ? "Any level"
        : levels.stream()
            .sorted()
            .map(String::valueOf)
            .collect(Collectors.joining(", ", "Level ", ""));
  }
}
