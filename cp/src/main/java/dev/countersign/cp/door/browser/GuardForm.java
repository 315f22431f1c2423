package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Query;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A guard in its editor. While it is being edited, it may be wrong. */
record GuardForm(
    boolean requiresAll, List<Rule> rules, Set<Operation> publicOperations, boolean inherits) {
  private static final List<Integer> EVERY_LEVEL =
      IntStream.rangeClosed(0, Wire.MAX_LEVEL).boxed().toList();
  private static final Set<Integer> USUAL_LEVELS = Set.of(1, 2, 3);

  /**
   * {@code allow} has the operations that the rule decides, and {@code columns} the levels that are
   * shown.
   */
  record Rule(
      String policy, String keys, Map<Operation, Set<Integer>> allow, Set<Integer> columns) {
    static Rule of(GuardRule rule) {
      JsonNode keys = Json.array().addAll(rule.keys().stream().map(VerifyingKey::toJwk).toList());
      return new Rule(rule.policy(), keys.toString(), rule.allow(), USUAL_LEVELS);
    }

    boolean isUnfilled() {
      return policy.isEmpty() && keys.isEmpty();
    }

    static Rule blank() {
      return new Rule(
          "", "", Map.of(Operation.READ, Set.of(1), Operation.LIST, Set.of(1)), USUAL_LEVELS);
    }
  }

  static GuardForm of(Optional<Guard> guard) {
    return guard
        .map(GuardForm::of)
        .orElseGet(() -> new GuardForm(false, List.of(Rule.blank()), Set.of(), false));
  }

  private static GuardForm of(Guard guard) {
    return new GuardForm(
        guard.require() == Guard.Require.ALL,
        guard.rules().isEmpty()
            ? List.of(Rule.blank())
            : guard.rules().stream().map(Rule::of).toList(),
        guard.publicOperations(),
        guard.inherits());
  }

  /** The form as it was sent, with the rule added or removed that its button asked for. */
  static GuardForm read(Query form) {
    List<Rule> rules = new ArrayList<>();
    for (int i = 0; i < Guard.MAX_RULES && form.has(i + ".policy"); i++) {
      if (!form.get("do").equals("drop " + i)) {
        rules.add(readRule(form, i + "."));
      }
    }
    if (rules.isEmpty() || (form.get("do").equals("add") && rules.size() < Guard.MAX_RULES)) {
      rules.add(Rule.blank());
    }
    Set<Operation> open =
        Stream.of(Operation.READ, Operation.LIST)
            .filter(operation -> form.has("public." + operation.wireName()))
            .collect(Collectors.toSet());
    return new GuardForm(form.get("require").equals("all"), rules, open, form.has("inherit"));
  }

  Guard toGuard() {
    ObjectNode json = Json.object().put("require", requiresAll ? "all" : "any");
    json.put("inherit", inherits);
    json.set("public", Json.strings(publicOperations.stream().map(Operation::wireName).toList()));
    // The editor always shows a rule, which a public guard need not fill in.
    boolean hasNoRules = !publicOperations.isEmpty() && rules.stream().allMatch(Rule::isUnfilled);
    for (int i = 0; i < rules.size() && !hasNoRules; i++) {
      Rule rule = rules.get(i);
      ObjectNode allow =
          json.withArray("rules")
              .addObject()
              .put("policy", rule.policy())
              .<ObjectNode>set("keys", keysIn(rule.keys(), i))
              .putObject("allow");
      rule.allow()
          .forEach(
              (operation, levels) -> levels.forEach(allow.putArray(operation.wireName())::add));
    }
    return Guard.fromJson(JsonInput.of(json));
  }

  /** "Nobody" overrules the other boxes of its row. */
  private static Rule readRule(Query form, String prefix) {
    Map<Operation, Set<Integer>> allow = new EnumMap<>(Operation.class);
    for (Operation operation : Operation.values()) {
      String row = prefix + operation.wireName() + ".";
      Set<Integer> levels =
          EVERY_LEVEL.stream()
              .filter(
                  level ->
                      !form.has(row + "nobody") && (form.has(row + "any") || form.has(row + level)))
              .collect(Collectors.toSet());
      if (!levels.isEmpty() || form.has(row + "nobody")) {
        allow.put(operation, levels);
      }
    }
    Set<String> shown = Set.copyOf(List.of(form.get(prefix + "columns").split("[^0-9]+")));
    return new Rule(
        form.get(prefix + "policy").strip(),
        form.get(prefix + "keys").strip(),
        allow,
        EVERY_LEVEL.stream()
            .filter(level -> shown.contains(level.toString()))
            .collect(Collectors.toSet()));
  }

  /** One key, a list of them, or a JWK set. */
  private static JsonNode keysIn(String text, int rule) {
    try {
      JsonNode json = Json.parse(text);
      return json.isArray() ? json : json.has("keys") ? json.get("keys") : Json.array().add(json);
    } catch (InvalidInputException e) {
      throw InvalidInputException.at(
          "rules[" + rule + "]",
          " the key must be pasted as the policy's page shows it: " + e.getMessage());
    }
  }
}
