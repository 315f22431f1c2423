package dev.countersign.cp.objects.lifecycle;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;

/** The form in which rules are stored. A member that a rule lacks is left out. */
final class LifecycleJson {
  private LifecycleJson() {}

  static String write(Lifecycle lifecycle) {
    ArrayNode rules = Json.array();
    lifecycle.rules().forEach(rule -> write(rule, rules.addObject()));
    return rules.toString();
  }

  static Lifecycle read(String document) {
    return new Lifecycle(Json.parse(document).valueStream().map(LifecycleJson::rule).toList());
  }

  private static void write(Rule rule, ObjectNode json) {
    json.put("id", rule.id()).put("enabled", rule.enabled()).put("bare_prefix", rule.barePrefix());
    Filter filter = rule.filter();
    filter.prefix().ifPresent(prefix -> json.put("prefix", prefix));
    filter.tags().forEach(json.putObject("tags")::put);
    filter.largerThan().ifPresent(size -> json.put("larger_than", size));
    filter.smallerThan().ifPresent(size -> json.put("smaller_than", size));
    rule.expiration().ifPresent(when -> write(when, json.putObject("expiration")));
    rule.noncurrent()
        .ifPresent(
            when -> json.putObject("noncurrent").put("days", when.days()).put("keep", when.keep()));
    rule.uploadDays().ifPresent(days -> json.put("upload_days", days));
  }

  private static void write(Rule.Expiration expiration, ObjectNode json) {
    json.put("lone_markers", expiration.loneMarkers());
    expiration.days().ifPresent(days -> json.put("days", days));
    expiration.date().ifPresent(date -> json.put("date", date.toString()));
  }

  private static Rule rule(JsonNode json) {
    return new Rule(
        json.path("id").asText(),
        json.path("enabled").asBoolean(),
        filter(json),
        json.path("bare_prefix").asBoolean(),
        json.optional("expiration").map(LifecycleJson::expiration),
        json.optional("noncurrent")
            .map(
                when ->
                    new Rule.NoncurrentExpiration(
                        when.path("days").asInt(), when.path("keep").asInt())),
        count(json, "upload_days"));
  }

  private static Filter filter(JsonNode json) {
    Map<String, String> tags = new TreeMap<>();
    json.path("tags").properties().forEach(tag -> tags.put(tag.getKey(), tag.getValue().asText()));
    return new Filter(
        json.optional("prefix").map(JsonNode::asText),
        Collections.unmodifiableMap(tags),
        size(json, "larger_than"),
        size(json, "smaller_than"));
  }

  private static Rule.Expiration expiration(JsonNode json) {
    return new Rule.Expiration(
        count(json, "days"),
        json.optional("date").map(JsonNode::asText).map(Instant::parse),
        json.path("lone_markers").asBoolean());
  }

  private static OptionalInt count(JsonNode json, String member) {
    return json.optional(member).stream().mapToInt(JsonNode::asInt).findFirst();
  }

  private static OptionalLong size(JsonNode json, String member) {
    return json.optional(member).stream().mapToLong(JsonNode::asLong).findFirst();
  }
}
