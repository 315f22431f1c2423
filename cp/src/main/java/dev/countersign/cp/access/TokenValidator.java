package dev.countersign.cp.access;

import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/**
 * The three steps that a CP takes on message 5, numbered as in section III-B of Fotiou et al.,
 * "Access control delegation for the Cloud".
 *
 * <p>Steps 1 and 2 run once, when a request arrives. Step 3 runs for each operation that the
 * request needs.
 */
public final class TokenValidator {
  private final TokenTable tokenTable;
  private final InstantSource clock;
  private final List<VerifyingKey> cpKeys;
  private final Duration maxLifetime;
  private final AccessMetrics metrics;

  TokenValidator(
      TokenTable tokenTable,
      InstantSource clock,
      List<VerifyingKey> cpKeys,
      Duration maxLifetime,
      AccessMetrics metrics) {
    this.tokenTable = tokenTable;
    this.clock = clock;
    this.cpKeys = cpKeys;
    this.maxLifetime = maxLifetime;
    this.metrics = metrics;
  }

  /**
   * Step 1: find the token in the Token Table, and check that it has not expired. It is valid only
   * for the CP user that it was issued to, which defeats the paper's attack C.
   */
  Uni<Optional<Token>> findUnexpired(String tokenHash, long cpUser) {
    return tokenTable
        .find(tokenHash)
        .map(found -> found.filter(row -> row.isLiveAt(clock.instant()) && row.cpUser() == cpUser));
  }

  /** Step 1 for an access key, which the signed lifetime binds, and not the limit for tokens. */
  Uni<Optional<Token>> findGranted(String tokenHash, long cpUser) {
    return tokenTable
        .find(tokenHash)
        .map(found -> found.filter(row -> isGranted(row) && row.cpUser() == cpUser));
  }

  private boolean isGranted(Token row) {
    return row.isAuthenticated() && clock.instant().isBefore(row.grantEndsAt());
  }

  /** Step 2: if the token that step 1 finds is not yet authenticated, verify the ACP's grant. */
  Uni<Optional<Token>> authenticate(String token, long cpUser, GrantFields grant) {
    return findUnexpired(Secrets.sha256(token), cpUser)
        .chain(
            found ->
                found.isEmpty() || found.get().isAuthenticated()
                    ? Uni.createFrom().item(found)
                    : tokenTable
                        .authenticate(verify(token, found.get(), grant))
                        .invoke(metrics::grantAccepted));
  }

  private Authentication verify(String token, Token row, GrantFields grant) {
    // (a) Retrieve Pub_ACP: the keys that the guard listed when it challenged.
    List<VerifyingKey> pubAcp = ((Token.Pending) row.state()).keys();
    // (b) Retrieve the URI_acp that corresponds to the token.
    String uriAcp = row.policy();
    // (c) Reconstruct M2. URI_acp and Pub_CP are the CP's own, which defeats attacks A and B.
    //     While the CP changes its key, either of two may have been signed.
    List<M2> m2 =
        cpKeys.stream()
            .map(pubCp -> new M2(token, grant.level(), grant.lifetime(), uriAcp, pubCp))
            .toList();
    try {
      // (d) Verify Sign_ACP(M2), using Pub_ACP.
      VerifiedGrant verified = grant.verifyOneOf(m2, pubAcp);
      // (e) Adjust the expiration time by the Lifetime, and set authenticated and the Level.
      return new Authentication(row, verified, clock.instant(), maxLifetime);
    } catch (VerificationException e) {
      // (f) If the verification fails, return an error.
      metrics.grantRefused();
      throw new Forbidden("the grant is not valid for this token at this CP: " + e.getMessage());
    }
  }

  /** Step 3: compare an authenticated token with the Access Table of one of a guard's rules. */
  static Match match(Token token, GuardRule rule, Operation operation) {
    // (a) Find the URI_acp and the level that correspond to the token.
    if (!(token.state() instanceof Token.Authenticated granted)) {
      return Match.NONE;
    }
    // (b, c) Check that they match the rule's URI_acp, and its levels for the operation. The rule
    //        must also list the signer now, or one tenant's ACP could sign for another's policy.
    if (!token.policy().equals(rule.policy()) || !rule.listsKey(granted.signer())) {
      return Match.NONE;
    }
    return rule.levels(operation).contains(granted.level()) ? Match.FULL : Match.POLICY_ONLY;
  }

  /** What step 3 found. {@link LevelCheck} combines it over tokens, rules and guards. */
  enum Match {
    NONE,
    POLICY_ONLY,
    FULL
  }

  /** Proof that step 2 succeeded. The Token Table authenticates a token for nothing else. */
  public static final class Authentication {
    private final Token row;

    private Authentication(
        Token pending, VerifiedGrant grant, Instant shown, Duration maxLifetime) {
      // PostgreSQL keeps microseconds, and a cached row must equal the stored one.
      Instant now = shown.truncatedTo(ChronoUnit.MICROS);
      long lifetime = grant.m2().lifetime();
      Instant expiresAt = now.plusSeconds(Math.min(lifetime, maxLifetime.toSeconds()));
      Token.Authenticated state =
          new Token.Authenticated(
              grant.m2().level(), grant.signer().thumbprint(), now.plusSeconds(lifetime));
      this.row = new Token(pending.hash(), pending.policy(), pending.cpUser(), expiresAt, state);
    }

    /** The row that replaces the pending one. */
    public Token row() {
      return row;
    }
  }
}
