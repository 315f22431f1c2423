package dev.countersign.cp.access;

import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.VerifyingKey;
import java.time.Instant;
import java.util.List;

/**
 * A row of the paper's Token Table.
 *
 * @param cpUser the CP user that message 1 came from, or {@link #NO_CP_USER}
 */
public record Token(String hash, String policy, long cpUser, Instant expiresAt, State state) {
  public static final long NO_CP_USER = 0;

  /** The paper's {@code authenticated} field, with what belongs to each of its values. */
  public sealed interface State {}

  /** Waits for a grant signed by one of the keys that the challenging guard listed. */
  public record Pending(List<VerifyingKey> keys) implements State {}

  /**
   * Countersigned at this level by the key with this thumbprint.
   *
   * @param grantEndsAt the end of the signed lifetime, which the token itself may not reach
   */
  public record Authenticated(int level, String signer, Instant grantEndsAt) implements State {}

  public boolean isAuthenticated() {
    return state instanceof Authenticated;
  }

  /** Only an authenticated token has one. */
  public int level() {
    return ((Authenticated) state).level();
  }

  /** Only an authenticated token has one. An access key lasts until then at most. */
  public Instant grantEndsAt() {
    return ((Authenticated) state).grantEndsAt();
  }

  /** Whether the rule names this token's policy and lists its signer, whatever its level. */
  public boolean fits(GuardRule rule) {
    return state instanceof Authenticated granted
        && policy.equals(rule.policy())
        && rule.listsKey(granted.signer());
  }

  /** A token is dead from the instant of its expiry on. */
  public boolean isLiveAt(Instant now) {
    return now.isBefore(expiresAt);
  }
}
