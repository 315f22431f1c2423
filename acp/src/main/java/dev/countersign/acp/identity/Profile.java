package dev.countersign.acp.identity;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** What a user's source says of it. The groups of another source than the ACP are SOURCE:GROUP. */
public record Profile(Set<String> groups, JsonNode attributes) {
  public static Profile parse(String stored) {
    JsonNode json = Json.parse(stored);
    return new Profile(
        json.path("groups")
            .valueStream()
            .map(JsonNode::asText)
            .collect(Collectors.toCollection(TreeSet::new)),
        json.path("attributes"));
  }

  public ObjectNode toJson() {
    return Json.object()
        .<ObjectNode>set("groups", Json.strings(groups))
        .set("attributes", attributes);
  }
}
