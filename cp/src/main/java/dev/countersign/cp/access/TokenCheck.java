package dev.countersign.cp.access;

import dev.countersign.cp.token.Token;
import dev.countersign.cp.token.TokenTable;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The paper's steps 1 and 2: finds a request's tokens, and authenticates the first by its grant.
 */
final class TokenCheck {
  private final TokenTable table;
  private final InstantSource clock;
  private final List<VerifyingKey> cpKeys;
  private final Duration maxLifetime;
  private final AccessMetrics metrics;

  TokenCheck(
      TokenTable table,
      InstantSource clock,
      List<VerifyingKey> cpKeys,
      Duration maxLifetime,
      AccessMetrics metrics) {
    this.metrics = metrics;
    this.table = table;
    this.clock = clock;
    this.cpKeys = cpKeys;
    this.maxLifetime = maxLifetime;
  }

  /** The rows that count for a request from this CP user. Fails with 403 on a bad grant. */
  Uni<List<Token>> rows(Credentials credentials, long cpUser) {
    List<Token> rows = new ArrayList<>();
    Uni<?> steps = Uni.createFrom().voidItem();
    Optional<GrantFields> grant = credentials.grant();
    for (String token : credentials.tokens()) {
      Optional<GrantFields> own = grant;
      steps = steps.chain(() -> row(token, cpUser, own)).invoke(row -> row.ifPresent(rows::add));
      grant = Optional.empty();
    }
    return steps.replaceWith(rows);
  }

  Uni<List<Token>> rows(CredentialHashes reference, long cpUser) {
    List<Token> rows = new ArrayList<>();
    Uni<?> steps = Uni.createFrom().voidItem();
    for (String hash : reference.tokenHashes()) {
      steps = steps.chain(() -> live(hash, cpUser)).invoke(row -> row.ifPresent(rows::add));
    }
    return steps.replaceWith(rows);
  }

  private Uni<Optional<Token>> row(String token, long cpUser, Optional<GrantFields> grant) {
    if (!Challenges.isOurs(token)) {
      return Uni.createFrom().item(Optional.empty());
    }
    return live(Secrets.sha256(token), cpUser)
        .chain(found -> authenticateIfPending(token, found, grant));
  }

  /** Attack C: a token counts only for the CP user that asked for it. */
  private Uni<Optional<Token>> live(String hash, long cpUser) {
    return table
        .find(hash)
        .map(found -> found.filter(row -> row.isLiveAt(clock.instant()) && row.cpUser() == cpUser));
  }

  private Uni<Optional<Token>> authenticateIfPending(
      String token, Optional<Token> found, Optional<GrantFields> grant) {
    if (found.isEmpty()
        || grant.isEmpty()
        || !(found.get().state() instanceof Token.Pending pending)) {
      return Uni.createFrom().item(found);
    }
    VerifiedGrant verified = verify(token, found.get().policy(), pending.keys(), grant.get());
    long seconds = Math.min(verified.m2().lifetime(), maxLifetime.toSeconds());
    Token.Authenticated state =
        new Token.Authenticated(verified.m2().level(), verified.signer().thumbprint());
    return table
        .authenticate(found.get(), state, clock.instant().plusSeconds(seconds))
        .invoke(metrics::grantAccepted);
  }

  private VerifiedGrant verify(
      String token, String policy, List<VerifyingKey> keys, GrantFields fields) {
    try {
      return fields.verify(token, policy, cpKeys, keys);
    } catch (VerificationException e) {
      metrics.grantRefused();
      throw new Problem(403, "the grant is not valid for this token at this CP: " + e.getMessage());
    }
  }
}
