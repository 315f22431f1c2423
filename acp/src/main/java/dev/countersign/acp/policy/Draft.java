package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.policy.engine.ExpressionCompiler;
import dev.countersign.acp.policy.engine.Policy;
import dev.countersign.protocol.JsonInput;
import java.util.Map;
import java.util.Optional;

/** A policy as its owner sent it, known to be valid. Parsing one may be slow. */
record Draft(Optional<String> name, String document) {
  /** {@code labels} are the members that the ACP adds to its answers; they may be sent back. */
  static Draft parse(byte[] body, ObjectNode labels, ExpressionCompiler compiler) {
    JsonInput json = JsonInput.parse(body);
    for (Map.Entry<String, JsonNode> label : labels.properties()) {
      Optional<JsonInput> given = json.optional(label.getKey());
      if (given.isPresent()) {
        if (!given.get().node().equals(label.getValue())) {
          throw given.get().invalid("cannot be changed; leave it out");
        }
        ((ObjectNode) json.node()).remove(label.getKey());
      }
    }
    if (json.node() instanceof ObjectNode document) {
      document.remove(Warning.MEMBER);
    }
    return new Draft(Policy.fromJson(json, compiler).name(), json.node().toString());
  }
}
