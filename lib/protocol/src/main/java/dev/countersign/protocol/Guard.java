package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** What protects a name: one or more rules, of which a consumer must satisfy any or all. */
public record Guard(Require require, List<GuardRule> rules) {
  /** As many as one request has tokens, so that {@code all} can always be met. */
  public static final int MAX_RULES = Wire.MAX_TOKENS_PER_REQUEST;

  public enum Require {
    ANY,
    ALL
  }

  public Guard {
    if (rules.isEmpty() || rules.size() > MAX_RULES) {
      throw new InvalidInputException("a guard has from 1 to " + MAX_RULES + " rules");
    }
    rules = List.copyOf(rules);
  }

  public static Guard fromJson(JsonInput json) {
    json.only("require", "rules");
    return new Guard(
        json.optional("require").map(Guard::requirement).orElse(Require.ANY),
        json.required("rules").list(1, MAX_RULES, GuardRule::fromJson));
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("require", require.name().toLowerCase(Locale.ROOT));
    json.putArray("rules").addAll(rules.stream().map(GuardRule::toJson).toList());
    return json;
  }

  /** The rules whose Access Table has a row for the operation, even an empty one. */
  public List<GuardRule> rulesNaming(Operation operation) {
    List<GuardRule> naming = new ArrayList<>(rules);
    naming.removeIf(rule -> !rule.allow().containsKey(operation));
    return Collections.unmodifiableList(naming);
  }

  private static Require requirement(JsonInput json) {
    return switch (json.text(16)) {
      case "any" -> Require.ANY;
      case "all" -> Require.ALL;
      default -> throw json.invalid("must be \"any\" or \"all\"");
    };
  }
}
