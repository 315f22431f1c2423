package dev.countersign.cp.objects.cors;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What pages of some origins may ask of a container. An origin or a header may hold one star, which
 * stands for any text.
 */
public record CorsRule(
    Optional<String> id,
    List<String> origins,
    List<String> methods,
    List<String> headers,
    List<String> exposedHeaders,
    Optional<Integer> maxAgeSeconds) {
  /** The first rule that allows a request applies to it. */
  public static final Setting<List<CorsRule>> SETTING =
      new Setting<>(
          "cors",
          Operation.MANAGE,
          text -> Json.parse(text).valueStream().map(CorsRule::fromJson).toList(),
          rules -> toJson(rules).toString());

  public boolean allows(String origin, String method, List<String> askedHeaders) {
    return methods.contains(method)
        && anyMatches(origins, origin)
        && askedHeaders.stream().allMatch(header -> anyMatches(headers, header));
  }

  /** The members have the names of S3's elements. */
  public static ArrayNode toJson(List<CorsRule> rules) {
    return Json.array().addAll(rules.stream().map(CorsRule::members).toList());
  }

  private ObjectNode members() {
    ObjectNode json = Json.object();
    id.ifPresent(text -> json.put("ID", text));
    json.set("AllowedOrigin", Json.strings(origins));
    json.set("AllowedMethod", Json.strings(methods));
    json.set("AllowedHeader", Json.strings(headers));
    json.set("ExposeHeader", Json.strings(exposedHeaders));
    maxAgeSeconds.ifPresent(seconds -> json.put("MaxAgeSeconds", seconds));
    return json;
  }

  private static CorsRule fromJson(JsonNode json) {
    return new CorsRule(
        json.optional("ID").map(JsonNode::asText),
        texts(json.path("AllowedOrigin")),
        texts(json.path("AllowedMethod")),
        texts(json.path("AllowedHeader")),
        texts(json.path("ExposeHeader")),
        json.optional("MaxAgeSeconds").map(JsonNode::asInt));
  }

  private static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }

  private static boolean anyMatches(List<String> patterns, String text) {
    String lowered = text.toLowerCase(Locale.ROOT);
    return patterns.stream().anyMatch(it -> matches(it.toLowerCase(Locale.ROOT), lowered));
  }

  private static boolean matches(String pattern, String text) {
    int star = pattern.indexOf('*');
    if (star < 0) {
      return pattern.equals(text);
    }
    return text.length() >= pattern.length() - 1
        && text.startsWith(pattern.substring(0, star))
        && text.endsWith(pattern.substring(star + 1));
  }
}
