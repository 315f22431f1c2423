package dev.countersign.cp.access;

import dev.countersign.protocol.Challenge;
import dev.countersign.service.problem.Refusal.Unauthenticated;

/** Message 2 as a failure: the request may succeed once an ACP has countersigned these tokens. */
@SuppressWarnings("serial")
public final class ChallengeRequired extends Unauthenticated {
  private final Decision.Challenged decision;

  ChallengeRequired(Decision.Challenged decision) {
    super(
        "this needs a token that the policy's ACP has countersigned",
        decision.challenges().stream().map(Challenge::toHeader).toList());
    this.decision = decision;
    decision
        .toJson()
        .properties()
        .forEach(member -> withMember(member.getKey(), member.getValue()));
  }

  public Decision.Challenged decision() {
    return decision;
  }
}
