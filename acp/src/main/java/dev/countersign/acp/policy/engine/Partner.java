package dev.countersign.acp.policy.engine;

import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import java.util.List;
import java.util.Set;

/** Another ACP's policy that a rule trusts, at some of its levels. */
record Partner(String policy, List<VerifyingKey> keys, Set<Integer> levels) implements Condition {
  static Partner fromJson(JsonInput json) {
    json.only("policy", "keys", "levels");
    return new Partner(
        json.required("policy").text(Urls::checkPolicy),
        json.required("keys").list(1, GuardRule.MAX_KEYS, VerifyingKey::fromJwk),
        Set.copyOf(
            json.required("levels")
                .list(1, Wire.MAX_LEVEL + 1, level -> level.integer(0, Wire.MAX_LEVEL))));
  }

  @Override
  public boolean holdsFor(PolicyInput input) {
    return input
        .partner()
        .filter(
            grant ->
                grant.policy().equals(policy)
                    && keys.contains(grant.signer())
                    && levels.contains(grant.level()))
        .isPresent();
  }

  @Override
  public String mismatch() {
    return "there is no grant from its partner at one of its levels";
  }
}
