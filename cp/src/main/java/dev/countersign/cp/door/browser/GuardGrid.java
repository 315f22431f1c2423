package dev.countersign.cp.door.browser;

import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Invalid;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link GuardForm} as the editor draws it: for each rule, a grid of operations by levels. */
record GuardGrid(
    boolean requiresAll,
    List<Rule> rules,
    boolean isPublicToRead,
    boolean isPublicToList,
    boolean inherits) {
  /** One rule's grid. It has a {@code fault} if the guard was refused because of this rule. */
  record Rule(
      String policy, String keys, @Nullable String fault, List<Integer> columns, List<Row> rows) {}

  record Row(String operation, List<Cell> cells, boolean allowsAny, boolean allowsNobody) {}

  record Cell(int level, boolean isTicked) {}

  /** A refusal of one rule, or of something in it, is shown at that rule. */
  static GuardGrid of(GuardForm form, @Nullable Failure failure) {
    return new GuardGrid(
        form.requiresAll(),
        IntStream.range(0, form.rules().size())
            .mapToObj(index -> rule(form.rules().get(index), faultOf(index, failure)))
            .toList(),
        form.publicOperations().contains(Operation.READ),
        form.publicOperations().contains(Operation.LIST),
        form.inherits());
  }

  public boolean mayAddRule() {
    return rules.size() < Guard.MAX_RULES;
  }

  boolean marksARule() {
    return rules.stream().anyMatch(rule -> rule.fault() != null);
  }

  private static @Nullable String faultOf(int index, @Nullable Failure failure) {
    String rule = "rules[" + index + "]";
    return failure instanceof Invalid invalid && invalid.path().startsWith(rule)
        ? invalid.detail().substring(rule.length()).replaceFirst("^\\.", "").strip()
        : null;
  }

  private static Rule rule(GuardForm.Rule rule, @Nullable String fault) {
    Set<Integer> columns = new TreeSet<>(rule.columns());
    rule.allow().values().stream().filter(levels -> !isEvery(levels)).forEach(columns::addAll);
    return new Rule(
        rule.policy(),
        rule.keys(),
        fault,
        List.copyOf(columns),
        Stream.of(Operation.values()).map(operation -> row(rule, operation, columns)).toList());
  }

  private static Row row(GuardForm.Rule rule, Operation operation, Set<Integer> columns) {
    Set<Integer> levels = rule.allow().getOrDefault(operation, Set.of());
    boolean any = isEvery(levels);
    return new Row(
        operation.wireName(),
        columns.stream().map(level -> new Cell(level, !any && levels.contains(level))).toList(),
        any,
        rule.allow().containsKey(operation) && levels.isEmpty());
  }

  private static boolean isEvery(Set<Integer> levels) {
    return levels.size() > Wire.MAX_LEVEL;
  }
}
