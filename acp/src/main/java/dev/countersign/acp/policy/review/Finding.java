package dev.countersign.acp.policy.review;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;

/**
 * Something in a rule that its owner is unlikely to have meant.
 *
 * @param member the rule's member that holds it
 * @param serious whether a policy that has it is refused when it is saved
 */
public record Finding(int rule, String member, String complaint, boolean serious) {
  static final String HOW_TO_INSIST = "If it is right, list it under \"as_written\"";

  public String detail() {
    return "rules[%d].%s: %s".formatted(rule, member, complaint);
  }

  public ObjectNode toJson() {
    return Json.object().put("detail", detail()).put("rule", rule).put("serious", serious);
  }
}
