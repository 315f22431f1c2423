package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * What protects a name: rules, of which a consumer must satisfy any or all.
 *
 * @param publicOperations what anyone may do, with no token at all
 * @param inherits whether what the wider guards allow stays allowed
 */
public record Guard(
    Require require, List<GuardRule> rules, Set<Operation> publicOperations, boolean inherits) {
  /** As many as one request has tokens, so that {@code all} can always be met. */
  public static final int MAX_RULES = Wire.MAX_TOKENS_PER_REQUEST;

  public enum Require {
    ANY,
    ALL
  }

  public Guard {
    if (rules.size() > MAX_RULES || (rules.isEmpty() && publicOperations.isEmpty())) {
      throw new InvalidInputException(
          "a guard has from 1 to " + MAX_RULES + " rules; only a public one may have none");
    }
    rules = List.copyOf(rules);
    Set<Operation> ordered = EnumSet.noneOf(Operation.class);
    publicOperations.stream().map(Guard::checkPublic).forEach(ordered::add);
    publicOperations = Collections.unmodifiableSet(ordered);
  }

  /** A guard that is not public, and that decides alone. */
  public Guard(Require require, List<GuardRule> rules) {
    this(require, rules, Set.of(), false);
  }

  public static Guard fromJson(JsonInput json) {
    json.only("require", "public", "inherit", "rules");
    Set<Operation> open = json.optional("public").map(Guard::publicIn).orElse(Set.of());
    Optional<JsonInput> rules =
        open.isEmpty() ? Optional.of(json.required("rules")) : json.optional("rules");
    return new Guard(
        json.optional("require").map(Guard::requirement).orElse(Require.ANY),
        rules
            .map(list -> list.list(open.isEmpty() ? 1 : 0, MAX_RULES, GuardRule::fromJson))
            .orElse(List.of()),
        open,
        json.optional("inherit").map(JsonInput::bool).orElse(false));
  }

  /**
   * It leaves out {@code public} and {@code inherit} where unused, as older readers refuse them.
   */
  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("require", require.name().toLowerCase(Locale.ROOT));
    if (!publicOperations.isEmpty()) {
      json.set("public", Json.strings(publicOperations.stream().map(Operation::wireName).toList()));
    }
    if (inherits) {
      json.put("inherit", true);
    }
    json.putArray("rules").addAll(rules.stream().map(GuardRule::toJson).toList());
    return json;
  }

  /** The same guard with other rules. */
  public Guard withRules(List<GuardRule> others) {
    return new Guard(require, others, publicOperations, inherits);
  }

  /** Whether the guard has a say in the operation: it is public, or a rule has a row for it. */
  public boolean names(Operation operation) {
    return publicOperations.contains(operation) || !rulesNaming(operation).isEmpty();
  }

  /** The rules whose Access Table has a row for the operation, even an empty one. */
  public List<GuardRule> rulesNaming(Operation operation) {
    List<GuardRule> naming = new ArrayList<>(rules);
    naming.removeIf(rule -> !rule.allow().containsKey(operation));
    return Collections.unmodifiableList(naming);
  }

  private static Set<Operation> publicIn(JsonInput list) {
    return Set.copyOf(
        list.list(
            0,
            Operation.values().length,
            entry -> entry.text(name -> checkPublic(Operation.fromWireName(name)))));
  }

  private static Operation checkPublic(Operation operation) {
    if (operation != Operation.READ && operation != Operation.LIST) {
      throw new InvalidInputException(
          "only read and list can be public, and not " + operation.wireName());
    }
    return operation;
  }

  private static Require requirement(JsonInput json) {
    return switch (json.text(16)) {
      case "any" -> Require.ANY;
      case "all" -> Require.ALL;
      default -> throw json.invalid("must be \"any\" or \"all\"");
    };
  }
}
