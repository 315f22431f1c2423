package dev.countersign.acp.policy.engine;

import dev.countersign.acp.identity.Identity;
import dev.countersign.protocol.VerifyingKey;
import java.time.Instant;
import java.util.Optional;

/**
 * All that a policy may decide by. It is about a user of this ACP, or else about the holder of a
 * partner's grant.
 *
 * @param cp the thumbprint of the CP's key
 */
public record PolicyInput(
    Optional<Identity> user,
    Optional<PartnerGrant> partner,
    Instant time,
    String address,
    String cp) {
  /** What a partner has signed, and with which key. */
  public record PartnerGrant(String policy, int level, VerifyingKey signer) {}
}
