package dev.countersign.acp.recall;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.audit.AuditRows;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.database.Batcher;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Failure;
import io.quarkus.scheduler.Scheduled;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Records each grant before it is signed, and forgets grants and recalls once they have ended. */
@Singleton
public class GrantRecords {
  private static final int SWEPT_AT_ONCE = 50_000;

  /**
   * Stores a batch of grants with their audit events, each only if the revisions on which it was
   * decided still hold. The locks make a change wait for the commit, and so find the grant. A row
   * that a change has locked first is skipped, so that one change holds up no other grants. It
   * returns the grants that it left out.
   */
  private static final String STORE =
      """
      with asked as materialized (
        select a.*,
          exists (select from policies p where p.id = a.policy_id and p.revision = a.policy_revision
                  for share skip locked) as policy_holds,
          (a.user_id is null
            or exists (select from users u where u.id = a.user_id and u.revision = a.user_revision
                       for share skip locked))
          and (a.login_subject is null or not exists (select from logouts l
            where ends_login(l, a.login_subject, a.login_session, a.login_issued_at)))
          and (a.login_subject is null and a.partner_token is null
            or exists (select from grant_fence f where f.revision = (select revision from grant_fence)
                       for share skip locked))
          and (a.partner_token is null or not %3$s) as caller_holds
        from json_to_recordset($1::text::json) as a(
          number integer, event json, policy_revision bigint, user_revision bigint,
          policy_id text, token_hash text, cp text, signer text, level integer, address text,
          method text, user_id uuid, credential_id uuid, profile text,
          login_subject text, login_session text, login_issued_at timestamptz,
          partner_policy text, partner_key text, partner_level integer, partner_token text,
          partner_issued_at timestamptz,
          granted_at timestamptz, expires_at timestamptz, ends_at timestamptz)),
      sound as (select * from asked where policy_holds and caller_holds),
      recorded as (insert into live_grants (%1$s) select %1$s from sound),
      logged as (
        insert into audit (%2$s) select %2$s
        from (select e.* from sound, json_populate_record(null::audit, sound.event) e) events)
      select number, not caller_holds and (login_subject is not null or not exists (
        select from users u where u.id = a.user_id and u.revision = a.user_revision)) as caller_changed
      from asked a where not (policy_holds and caller_holds)"""
          .formatted(
              """
              policy_id, token_hash, cp, signer, level, address, method, user_id, credential_id,
              profile, login_subject, login_session, login_issued_at, partner_policy, partner_key,
              partner_level, partner_token, granted_at, expires_at, ends_at""",
              AuditRows.COLUMNS,
              PartnerRecalls.VOID.formatted(
                  "a.partner_policy", "a.partner_key", "a.partner_token", "a.partner_issued_at"));

  private static final String SWEEP =
      """
      delete from %1$s where ctid = any(array(
        select ctid from %1$s where ends_at <= :now limit %2$d for update skip locked))""";

  private final Batcher<ObjectNode, Optional<StaleDecision>> batches = new Batcher<>(this::store);
  private final Database database;
  private final String signer;
  private final Duration maxPending;
  private final InstantSource clock;

  GrantRecords(Database database, AcpSettings settings, InstantSource clock) {
    this.database = database;
    this.signer = settings.signingKey().verifyingKey().thumbprint();
    this.maxPending = settings.recalls().maxPending();
    this.clock = clock;
  }

  /** Commits the grant together with its audit event, or fails with {@link StaleDecision}. */
  public Uni<Void> record(NewGrant grant, Event event) {
    Instant now = clock.instant();
    ObjectNode row = grant.toRow(signer, now, maxPending);
    row.set("event", AuditRows.of(event, now));
    return batches
        .submit(row)
        .chain(
            stale ->
                stale.isEmpty()
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(stale.get()));
  }

  private Uni<Function<ObjectNode, Optional<StaleDecision>>> store(List<ObjectNode> batch) {
    for (int number = 0; number < batch.size(); number++) {
      batch.get(number).put("number", number);
    }
    Tuple rows = Tuple.of(Json.array().addAll(batch).toString());
    return database
        .rows(STORE, rows)
        .map(GrantRecords::byNumber)
        .map(stale -> row -> Optional.ofNullable(stale.get(row.path("number").asInt())));
  }

  private static Map<Integer, StaleDecision> byNumber(List<Row> rejected) {
    Map<Integer, StaleDecision> stale = new HashMap<>();
    for (Row row : rejected) {
      stale.put(row.getInteger("number"), new StaleDecision(row.getBoolean("caller_changed")));
    }
    return stale;
  }

  @Scheduled(every = "10s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  Uni<Void> sweep() {
    return database
        .write(() -> sweep("live_grants").chain(() -> sweep("recalls")))
        // An outage has been logged already, and the next sweep makes up for this one.
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private Uni<Void> sweep(String table) {
    return NativeSql.of(SWEEP.formatted(table, SWEPT_AT_ONCE)).with("now", clock.instant()).run();
  }
}
