package dev.countersign.service.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Text;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a redirect leaves in a cookie, for the next page to show once.
 *
 * @param typed the fields of a refused form that the next page fills in again
 */
public record Flash(@Nullable String notice, @Nullable String error, Map<String, String> typed) {
  static final Flash NONE = new Flash(null, null, Map.of());

  private static final int MAX_LENGTH = 400;

  public static Flash ofNotice(String sentence) {
    return new Flash(Text.abridged(sentence, MAX_LENGTH), null, Map.of());
  }

  public static Flash ofError(String clause) {
    return new Flash(null, Text.abridged(clause, MAX_LENGTH), Map.of());
  }

  static Flash fromJson(JsonNode json) {
    return new Flash(
        json.path("notice").textValue(),
        json.path("error").textValue(),
        json.path("typed")
            .propertyStream()
            .collect(Collectors.toMap(Map.Entry::getKey, field -> field.getValue().asText())));
  }

  JsonNode toJson() {
    ObjectNode json = Json.object().put("notice", notice).put("error", error);
    typed.forEach(json.putObject("typed")::put);
    return json;
  }
}
