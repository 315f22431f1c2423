package dev.countersign.cp.objects.dav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Subtree;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The {@link LockTable} in PostgreSQL, which all replicas share. */
@Singleton
class StoredLocks implements LockTable {
  private static final String IN_CONTAINER =
      "select * from dav_locks where path >= $1 and path < $2 and expires_at > $3";

  private final Sql sql;
  private final InstantSource clock;

  StoredLocks(Sql sql, InstantSource clock) {
    this.sql = sql;
    this.clock = clock;
  }

  @Override
  public Uni<List<Lock>> in(Name container) {
    return sql.rows(IN_CONTAINER, liveIn(container)).map(StoredLocks::toLocks);
  }

  @Override
  public Uni<?> add(Lock lock, Consumer<List<Lock>> check) {
    Name container = lock.root().containerName();
    return sql.transaction(
        tx ->
            Sql.rows(
                    tx,
                    "select pg_advisory_xact_lock(hashtextextended($1, 1))::text",
                    container.path())
                .chain(() -> Sql.rows(tx, IN_CONTAINER, liveIn(container)))
                .map(StoredLocks::toLocks)
                .invoke(check)
                .chain(() -> insert(tx, lock)),
        () -> {});
  }

  @Override
  public Uni<Optional<Lock>> prolong(String token, Instant until) {
    return sql.rows(
            "update dav_locks set expires_at = $2 where token = $1 and expires_at > $3 returning *",
            token,
            Sql.time(until),
            Sql.time(clock.instant()))
        .map(rows -> toLocks(rows).stream().findFirst());
  }

  @Override
  public Uni<?> remove(String token) {
    return sql.rows("delete from dav_locks where token = $1", token);
  }

  @Override
  public Uni<?> removeFrom(Name name) {
    Subtree tree = Subtree.of(name);
    return sql.rows(
        "delete from dav_locks where path >= $1 and path < $2 and ($3 or path = $1)",
        tree.key(),
        tree.endKey(),
        name.isFolder());
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat(
        "sweep expired locks",
        () ->
            sql.rows("delete from dav_locks where expires_at <= $1", Sql.time(clock.instant()))
                .replaceWithVoid());
  }

  private Object[] liveIn(Name container) {
    Subtree tree = Subtree.of(container);
    return new Object[] {tree.key(), tree.endKey(), Sql.time(clock.instant())};
  }

  private static Uni<List<Row>> insert(SqlClient tx, Lock lock) {
    return Sql.rows(
        tx,
        "insert into dav_locks values ($1, $2, $3, $4, $5, $6, $7)",
        lock.token(),
        Subtree.of(lock.root()).key(),
        lock.root().isFolder(),
        lock.deep(),
        lock.exclusive(),
        lock.owner(),
        Sql.time(lock.expiresAt()));
  }

  private static List<Lock> toLocks(List<Row> rows) {
    return rows.stream().map(StoredLocks::toLock).toList();
  }

  private static Lock toLock(Row row) {
    String key = row.getString("path");
    return new Lock(
        row.getString("token"),
        Name.parse(row.getBoolean("is_folder") ? key : key.substring(0, key.length() - 1)),
        row.getBoolean("deep"),
        row.getBoolean("exclusive"),
        row.getString("owner"),
        Sql.instant(row, "expires_at"));
  }
}
