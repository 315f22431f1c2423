package dev.countersign.cp.objects.events;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import java.util.List;

/**
 * Which events of a container go to one webhook.
 *
 * @param kind what the client called the destination, such as {@code Queue}, to be reported back
 * @param events patterns such as {@code s3:ObjectCreated:*}
 */
public record NotificationRule(
    String id, String kind, String url, List<String> events, String prefix, String suffix) {
  static final Setting<List<NotificationRule>> SETTING =
      new Setting<>(
          "notifications",
          Operation.MANAGE,
          text -> Json.parse(text).valueStream().map(NotificationRule::fromJson).toList(),
          rules ->
              Json.array()
                  .addAll(rules.stream().map(NotificationRule::toJson).toList())
                  .toString());

  boolean covers(Name name) {
    return name.object().startsWith(prefix) && name.object().endsWith(suffix);
  }

  boolean wants(EventType type) {
    return events.stream().anyMatch(type::matches);
  }

  @Override
  public String toString() {
    return "notification rule " + id;
  }

  private ObjectNode toJson() {
    return Json.object()
        .put("id", id)
        .put("kind", kind)
        .put("url", url)
        .put("prefix", prefix)
        .put("suffix", suffix)
        .set("events", Json.strings(events));
  }

  private static NotificationRule fromJson(JsonNode json) {
    return new NotificationRule(
        json.path("id").asText(),
        json.path("kind").asText(),
        json.path("url").asText(),
        json.path("events").valueStream().map(JsonNode::asText).toList(),
        json.path("prefix").asText(),
        json.path("suffix").asText());
  }
}
