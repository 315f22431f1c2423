package dev.countersign.acp.recall;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Recall;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Event;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * Stores recalls in the running transaction, and marks the grants that they end. The caller holds
 * the {@link Ledger}'s lock.
 */
@Singleton
class Outbox {
  /** Nobody knows when a grant without a record ends. A CP's default limit is one day. */
  private static final Duration UNRECORDED_GRANTS_LAST = Duration.ofDays(7);

  private static final String COLUMNS =
      "policy_id, cp, signer, serial, grants, created_at, ends_at";

  /** The clock makes up for the serials that a restored backup has forgotten. */
  private static final String NEXT_SERIAL =
      "select setval('recall_serials', greatest(last_value + 1, :millis)) from recall_serials";

  private static final String COUNT =
      "select count(*), count(token_hash) from live_grants g where %s";

  /** The hashes are sorted, so that their order tells the CP nothing. */
  private static final String STORE_LISTS =
      """
      with ending as (
        select policy_id, id, cp, signer, token_hash, ends_at,
          (row_number() over (partition by policy_id, cp, signer order by token_hash) - 1) / %d as part
        from live_grants g where %%s),
      lists as materialized (
        select nextval('recalls_id_seq') as id, nextval('recall_serials') as serial,
          policy_id, cp, signer, array_agg(distinct token_hash) as tokens, array_agg(id) as ids,
          max(ends_at) as ends_at
        from ending group by policy_id, cp, signer, part),
      stored as (
        insert into recalls (id, tokens, %s)
        select id, tokens, policy_id, cp, signer, serial, cardinality(ids), :now, ends_at from lists)
      update live_grants g set recall_id = ended.recall_id
      from (select id as recall_id, policy_id, unnest(ids) as id from lists) ended
      where g.policy_id = ended.policy_id and g.id = ended.id"""
          .formatted(Recall.MAX_TOKENS, COLUMNS);

  private static final String STORE_WHOLE =
      """
      with targets as materialized (select distinct policy_id, cp, signer from live_grants g where %%s),
      stored as (
        insert into recalls (%1$s)
        select policy_id, cp, signer, :serial, count(*), :now, max(ends_at)
        from targets join live_grants g using (policy_id, cp, signer) where %2$s
        group by policy_id, cp, signer
        returning id, policy_id, cp, signer)
      update live_grants g set recall_id = stored.id from stored
      where (g.policy_id, g.cp, g.signer) = (stored.policy_id, stored.cp, stored.signer) and %2$s"""
          .formatted(COLUMNS, Selection.LIVE);

  private static final String STORE_FOR_EVERY_CP =
      """
      insert into recalls (%s)
      select :policy, null, signer, :serial, 0, :now, :end
      from unnest(string_to_array(:signers, ',')) signer"""
          .formatted(COLUMNS);

  private record Count(long all, long withTokenHash) {}

  private final String ownKeys;
  private final Event<RecallsStored> stored;
  private final InstantSource clock;

  Outbox(AcpSettings settings, Event<RecallsStored> stored, InstantSource clock) {
    this.ownKeys = Selection.joined(settings.recalls().signers());
    this.stored = stored;
    this.clock = clock;
  }

  /**
   * Recalls these grants by their tokens, and says how many they are. Where a token's hash was not
   * kept, all of its policy's tokens at that CP go with it.
   */
  Uni<Long> recall(Selection grants) {
    return grants
        .in(COUNT)
        .select(Object[].class)
        .map(row -> new Count((Long) row[0], (Long) row[1]))
        .call(count -> count.all() == 0 ? Uni.createFrom().voidItem() : store(grants, count))
        .map(Count::all);
  }

  /** Recalls all tokens of these grants' policies, at the CPs for which they were signed. */
  Uni<Void> recallWhole(Selection grants) {
    return nextSerial().chain(serial -> storeWhole(grants, serial));
  }

  /**
   * Recalls all of the policy's tokens, also at CPs where no grant is on record, and says how many
   * are. The copies share a serial, so a CP that gets two acts on one.
   */
  Uni<Long> recallEverywhere(String policyId) {
    Instant now = clock.instant();
    Selection recorded = Selection.liveAt(now).underPolicy(policyId);
    NativeSql forEveryCp =
        NativeSql.of(STORE_FOR_EVERY_CP)
            .with("policy", policyId)
            .with("signers", ownKeys)
            .with("now", now)
            .with("end", now.plus(UNRECORDED_GRANTS_LAST));
    return recorded
        .count()
        .select(Long.class)
        .call(
            () ->
                nextSerial()
                    .call(serial -> storeWhole(recorded, serial))
                    .call(serial -> forEveryCp.with("serial", serial).run()));
  }

  private Uni<Void> store(Selection grants, Count count) {
    Uni<?> begun =
        count.withTokenHash() == count.all()
            ? nextSerial()
            : recallWhole(grants.withoutTokenHash());
    return begun.chain(() -> grants.in(STORE_LISTS).run());
  }

  private static Uni<Void> storeWhole(Selection grants, long serial) {
    return grants.in(STORE_WHOLE).with("serial", serial).run();
  }

  /** Every recall begins here, so this is also where the commit is made known. */
  private Uni<Long> nextSerial() {
    return NativeSql.of(NEXT_SERIAL)
        .with("millis", clock.millis())
        .select(Long.class)
        .invoke(() -> Database.afterCommit(() -> stored.fire(new RecallsStored())));
  }
}
