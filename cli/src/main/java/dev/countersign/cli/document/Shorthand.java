package dev.countersign.cli.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.protocol.Durations;
import dev.countersign.protocol.Json;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Rewrites what people put in a policy's or a guard's file into what the routes take, which coerce
 * nothing. Only the member that a value stands in can tell whether {@code no} is a name or a
 * boolean. A value that fits no shorthand stays, so that the service names the fault.
 */
public final class Shorthand {
  private Shorthand() {}

  public static void expandPolicy(ObjectNode policy) {
    rewrite(policy, Shorthand::text, "name", "contact");
    rewrite(policy, Shorthand::names, "cps", "as_written");
    rewrite(policy, Shorthand::seconds, "lifetime");
    for (ObjectNode rule : rulesOf(policy)) {
      rewrite(rule, Shorthand::names, "users", "groups");
      rewrite(rule, Shorthand::yesOrNo, "deny", "everyone");
      rewrite(rule, Shorthand::seconds, "lifetime");
      if (rule.get("partner") instanceof ObjectNode partner) {
        rewrite(partner, Shorthand::list, "levels");
      }
    }
  }

  public static void expandGuard(ObjectNode guard) {
    rewrite(guard, Shorthand::list, "public");
    rewrite(guard, Shorthand::yesOrNo, "inherit");
    for (ObjectNode rule : rulesOf(guard)) {
      if (rule.get("allow") instanceof ObjectNode table) {
        table.properties().forEach(operation -> operation.setValue(list(operation.getValue())));
      }
    }
  }

  private static List<ObjectNode> rulesOf(ObjectNode document) {
    rewrite(document, Shorthand::list, "rules");
    return document
        .path("rules")
        .valueStream()
        .filter(ObjectNode.class::isInstance)
        .map(ObjectNode.class::cast)
        .toList();
  }

  private static void rewrite(ObjectNode parent, UnaryOperator<JsonNode> how, String... members) {
    for (String member : members) {
      if (parent.has(member)) {
        parent.set(member, how.apply(parent.get(member)));
      }
    }
  }

  /** A member that was left blank stays so, since an empty list has a meaning of its own. */
  private static JsonNode list(JsonNode value) {
    return value.isArray() || value.isNull() ? value : Json.array().add(value);
  }

  private static JsonNode names(JsonNode value) {
    return list(value) instanceof ArrayNode names
        ? Json.array().addAll(names.valueStream().map(Shorthand::text).toList())
        : value;
  }

  /** A whole number prints as it was written, which is not so for {@code 1.10} or {@code True}. */
  private static JsonNode text(JsonNode value) {
    return value.isIntegralNumber() ? TextNode.valueOf(value.asText()) : value;
  }

  private static JsonNode yesOrNo(JsonNode value) {
    if (value.isTextual() && value.asText().matches("(?i)yes|on|true|no|off|false")) {
      return BooleanNode.valueOf(value.asText().matches("(?i)yes|on|true"));
    }
    return value;
  }

  /** Parsed, so that the node equals the one in the stored policy, which 'apply' compares. */
  private static JsonNode seconds(JsonNode value) {
    return Durations.withUnit(value.isTextual() ? value.asText() : "")
        .map(time -> Json.parse(Long.toString(time.toSeconds())))
        .orElse(value);
  }
}
