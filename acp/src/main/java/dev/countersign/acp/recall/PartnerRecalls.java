package dev.countersign.acp.recall;

import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.protocol.Recall;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.VerifiedRecall;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Failure;
import io.quarkus.scheduler.Scheduled;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * Acts on a partner's recalls, as a CP would. The tokens that a partner countersigns are in no
 * table from which they could be dropped, so this keeps a note of the void ones while they last.
 */
@Singleton
public class PartnerRecalls {
  /**
   * Whether a partner's grant is void. The places take its policy, its key, its token's hash and
   * the time at which that token was issued.
   */
  static final String VOID =
      """
      (exists (select from recalled_partner_tokens
               where partner_policy = %1$s and partner_key = %2$s and partner_token = %3$s)
        or exists (select from partner_serials
                   where partner_policy = %1$s and partner_key = %2$s and taken_at >= %4$s))""";

  /** Far longer than a token lasts, together with the request that shows it. */
  private static final Duration NOTES_LAST = Duration.ofMinutes(5);

  private static final String NOTE_TOKENS =
      """
      with noted as (
        insert into recalled_partner_tokens (partner_policy, partner_key, partner_token, taken_at)
        select :policy, :key, token, :now from unnest(string_to_array(:tokens, ',')) token
        order by token
        on conflict do nothing returning 1)
      select count(*) from noted""";

  private static final String RAISE_SERIAL =
      """
      with raised as (
        insert into partner_serials as last (partner_policy, partner_key, serial, taken_at)
        values (:policy, :key, :serial, :now)
        on conflict (partner_policy, partner_key) do update
          set serial = excluded.serial, taken_at = greatest(last.taken_at, excluded.taken_at)
          where last.serial < excluded.serial
        returning 1)
      select count(*) from raised""";

  private static final String SWEEP =
      "delete from recalled_partner_tokens where taken_at < :before";

  private final Database database;
  private final ParsedPolicies policies;
  private final Ledger ledger;
  private final InstantSource clock;

  PartnerRecalls(Database database, ParsedPolicies policies, Ledger ledger, InstantSource clock) {
    this.database = database;
    this.policies = policies;
    this.ledger = ledger;
    this.clock = clock;
  }

  /** Whether the partner has recalled this grant, whose token this ACP issued at that time. */
  public Uni<Boolean> isVoid(VerifiedGrant grant, Instant issued) {
    NativeSql query =
        NativeSql.of("select " + VOID.formatted(":policy", ":key", ":token", ":issued"))
            .with("policy", grant.m2().policy())
            .with("key", grant.signer().thumbprint())
            .with("token", Recall.hashOf(grant.m2().token()))
            .with("issued", issued);
    return database.read(() -> query.select(Boolean.class));
  }

  /** Says how many grants it has ended. A stranger's recall leaves nothing in the database. */
  Uni<Integer> take(VerifiedRecall recall) {
    return policies
        .anyTrusts(recall.recall().policy(), recall.signer())
        .chain(
            trusted ->
                trusted
                    ? database.write(() -> endUnlessReplayed(recall))
                    : Uni.createFrom().item(0L))
        .map(Long::intValue);
  }

  private Uni<Long> endUnlessReplayed(VerifiedRecall verified) {
    Recall recall = verified.recall();
    String key = verified.signer().thumbprint();
    return recall
        .tokens()
        .map(hashes -> NativeSql.of(NOTE_TOKENS).with("tokens", String.join(",", hashes)))
        .orElseGet(() -> NativeSql.of(RAISE_SERIAL).with("serial", recall.serial()))
        .with("policy", recall.policy())
        .with("key", key)
        .with("now", clock.instant())
        .select(Long.class)
        .chain(
            news ->
                news == 0
                    ? Uni.createFrom().item(0L)
                    : ledger.endOnPartnerTokens(recall.policy(), key, recall.tokens()));
  }

  @Scheduled(every = "60s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  Uni<Void> sweep() {
    return database
        .write(() -> NativeSql.of(SWEEP).with("before", clock.instant().minus(NOTES_LAST)).run())
        .onFailure(Failure.class)
        .recoverWithNull();
  }
}
