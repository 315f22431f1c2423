package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import java.util.List;
import java.util.Optional;

/**
 * A policy's answer, and how it came about.
 *
 * @param decision empty for a denial
 * @param passedOver for each rule before the deciding one, why it does not match
 */
public record Evaluation(Optional<GrantedLevel> decision, String reason, List<String> passedOver) {
  ObjectNode toJson() {
    ObjectNode json = Json.object().put("allowed", decision.isPresent());
    decision.ifPresent(
        granted -> json.put("level", granted.level()).put("lifetime", granted.lifetime()));
    return json.put("reason", reason).set("passed_over", Json.strings(passedOver));
  }
}
