package dev.countersign.acp.policy.review;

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
}
