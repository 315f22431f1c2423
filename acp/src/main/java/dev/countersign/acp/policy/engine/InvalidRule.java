package dev.countersign.acp.policy.engine;

import dev.countersign.service.problem.Refusal.Invalid;

/** A policy is refused because of one of its rules. The detail starts with that rule's path. */
@SuppressWarnings("serial")
public class InvalidRule extends Invalid {
  private final int index;

  public InvalidRule(int index, String detail) {
    super(detail);
    this.index = index;
  }

  /** The rule's place in the policy, counted from zero. */
  public int index() {
    return index;
  }
}
