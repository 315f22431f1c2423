package dev.countersign.cp.objects.events;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The {@link IntentTable} in PostgreSQL. A held row is a lease, by the database's clock. */
@Singleton
class StoredIntents implements IntentTable {
  private static final Duration RENEWED_EVERY = Duration.ofSeconds(2);
  private static final String LEASE_END = "now() + interval '10 seconds'";

  private final Set<UUID> held = ConcurrentHashMap.newKeySet();
  private final Sql sql;

  StoredIntents(Sql sql) {
    this.sql = sql;
  }

  void start(@Observes StartupEvent event, CpSettings settings, Sweeps sweeps) {
    if (!settings.webhooks().areOff()) {
      sweeps.repeat("renew the changes under way", RENEWED_EVERY, RENEWED_EVERY, this::renew);
    }
  }

  @Override
  public Uni<?> open(Intent intent) {
    held.add(intent.id());
    // Skipping locked rows rules out a deadlock. Such a row is being renewed or removed.
    return sql.rows(
        """
        with earlier as (
          update change_intents set overtaken = true where id in (
            select id from change_intents where name = $2 and not overtaken for update skip locked))
        insert into change_intents (id, name, type, version_id, before, started, until)
        values ($1, $2, $3, $4, $5, $6, %s)"""
            .formatted(LEASE_END),
        intent.id(),
        intent.name().path(),
        intent.type().name(),
        intent.versionId().orElse(null),
        intent.before(),
        Sql.time(intent.started()));
  }

  @Override
  public void letGo(Intent intent) {
    held.remove(intent.id());
  }

  @Override
  public Uni<?> remove(Intent intent) {
    return sql.rows("delete from change_intents where id = $1", intent.id());
  }

  @Override
  public Uni<List<Abandoned>> takeAbandoned(int limit) {
    return sql.rows(
            """
            with taken as materialized (
              select id from change_intents where until < now()
              order by until limit $1 for update skip locked)
            update change_intents set until = %s where id in (select id from taken) returning *"""
                .formatted(LEASE_END),
            (long) limit)
        .map(rows -> rows.stream().map(StoredIntents::abandoned).toList());
  }

  private Uni<Void> renew() {
    if (held.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    Object ids = held.toArray(UUID[]::new);
    return sql.rows("update change_intents set until = " + LEASE_END + " where id = any($1)", ids)
        .replaceWithVoid();
  }

  private static Abandoned abandoned(Row row) {
    Intent intent =
        new Intent(
            row.getUUID("id"),
            EventType.valueOf(row.getString("type")),
            Name.parse(row.getString("name")),
            Optional.ofNullable(row.getString("version_id")),
            row.getString("before"),
            Sql.instant(row, "started"));
    return new Abandoned(intent, row.getBoolean("overtaken"));
  }
}
