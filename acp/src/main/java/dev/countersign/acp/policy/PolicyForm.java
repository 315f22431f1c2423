package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.Visit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A policy's document to and from the rule editor. While it is being edited, it may be wrong. */
final class PolicyForm {
  private static final int MAX_RULES = 1000;

  private PolicyForm() {}

  static ObjectNode blank() {
    ObjectNode document = Json.object().put("lifetime", 300);
    document.putArray("rules").addObject().put("level", 1);
    return document;
  }

  /** The form as it was sent, with the rule added, moved or removed that its button asked for. */
  static ObjectNode read(Visit visit) {
    Query form = visit.form();
    ObjectNode document = Json.object();
    text(document, "name", form.get("name"));
    text(document, "contact", form.get("contact"));
    number(document, "lifetime", form.get("lifetime"));
    list(document, "cps", visit, "cps");
    list(document, "as_written", visit, "as_written");
    ArrayNode rules = document.putArray("rules");
    for (int i = 0; i < MAX_RULES && form.has(i + ".outcome"); i++) {
      rules.add(readRule(visit, i + "."));
    }
    Matcher action = Pattern.compile("(drop|raise) (\\d{1,3})").matcher(form.get("do"));
    if (form.get("do").equals("add")) {
      rules.addObject().put("level", 1);
    } else if (action.matches() && Integer.parseInt(action.group(2)) < rules.size()) {
      int index = Integer.parseInt(action.group(2));
      JsonNode rule = rules.remove(index);
      if (action.group(1).equals("raise")) {
        rules.insert(Math.max(0, index - 1), rule);
      }
    }
    return document;
  }

  /** What the editor shows. A complaint that names a rule goes to that rule. */
  static ObjectNode toModel(JsonNode document, String error) {
    ObjectNode model = fields(document, "name", "contact", "lifetime", "cps", "as_written");
    ArrayNode rules = model.putArray("rules");
    for (JsonNode rule : document.path("rules")) {
      String prefix = "rules[" + rules.size() + "]";
      rules.add(
          fields(rule, "users", "groups", "when", "partner", "level", "lifetime")
              .put("everyone", rule.has("everyone"))
              .put("deny", rule.path("deny").asBoolean())
              .put(
                  "fault",
                  error.startsWith(prefix)
                      ? error
                          .substring(prefix.length())
                          .replaceFirst("^ ", "this rule ")
                          .replaceFirst("^\\.", "")
                      : null));
    }
    return model;
  }

  private static ObjectNode readRule(Visit visit, String prefix) {
    Query form = visit.form();
    ObjectNode rule = Json.object();
    list(rule, "users", visit, prefix + "users");
    list(rule, "groups", visit, prefix + "groups");
    if (form.has(prefix + "everyone")) {
      rule.put("everyone", true);
    }
    text(rule, "when", form.get(prefix + "when"));
    try {
      rule.set("partner", Json.parse(form.get(prefix + "partner")));
    } catch (InvalidInputException notJson) {
      text(rule, "partner", form.get(prefix + "partner"));
    }
    if (!form.get(prefix + "outcome").equals("grant")) {
      return rule.put("deny", true);
    }
    number(rule, "level", form.get(prefix + "level"));
    number(rule, "lifetime", form.get(prefix + "lifetime"));
    return rule;
  }

  /** A stored list that is empty admits nobody, so it must not be taken for an absent one. */
  private static void list(ObjectNode target, String member, Visit visit, String field) {
    if (!visit.lines(field).isEmpty() || visit.form().has(field + ".none")) {
      target.set(member, Json.strings(visit.lines(field)));
    }
  }

  private static void text(ObjectNode target, String member, String typed) {
    if (!typed.isBlank()) {
      target.put(member, typed.strip().replace("\r\n", "\n"));
    }
  }

  private static void number(ObjectNode target, String member, String typed) {
    if (typed.strip().matches("[0-9]{1,12}")) {
      target.put(member, Long.parseLong(typed.strip()));
    } else {
      text(target, member, typed);
    }
  }

  private static ObjectNode fields(JsonNode source, String... members) {
    ObjectNode fields = Json.object();
    for (String member : members) {
      JsonNode value = source.path(member);
      fields
          .put(member + "None", value.isArray() && value.isEmpty())
          .put(
              member,
              value.isArray()
                  ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining("\n"))
                  : value.isObject() ? value.toString() : value.asText());
    }
    return fields;
  }
}
