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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who may do one operation on a name, besides its owners, by one guard.
 *
 * @param guarded what that guard is set on, or null if no guard decides
 * @param isInherited whether a narrower guard, in the row before, leaves the operation to this too
 * @param joint the word between two rules
 */
record EffectiveAccess(
    String operation,
    @Nullable Item guarded,
    boolean isInherited,
    boolean isPublic,
    List<Admission> admits,
    String joint) {
  /** The levels that one rule admits under its policy, in words. */
  record Admission(String policy, String levels) {}

  /** At least one for each operation that can be done to the request's name. */
  static List<EffectiveAccess> of(
      BrowserRequest request, Map<Operation, List<DecidingGuard>> deciding) {
    return Stream.of(Operation.values())
        .filter(operation -> operation != Operation.MANAGE || request.name().isContainer())
        .flatMap(
            operation ->
                of(request.exchange(), operation, deciding.getOrDefault(operation, List.of())))
        .toList();
  }

  private static Stream<EffectiveAccess> of(
      WebExchange exchange, Operation operation, List<DecidingGuard> chain) {
    if (chain.isEmpty()) {
      return Stream.of(
          new EffectiveAccess(operation.wireName(), null, false, false, List.of(), ""));
    }
    return IntStream.range(0, chain.size())
        .mapToObj(index -> of(exchange, operation, chain.get(index), index > 0));
  }

  private static EffectiveAccess of(
      WebExchange exchange, Operation operation, DecidingGuard guard, boolean isInherited) {
    return new EffectiveAccess(
        operation.wireName(),
        Item.of(exchange, guard.scope().name()),
        isInherited,
        guard.isPublic(),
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
