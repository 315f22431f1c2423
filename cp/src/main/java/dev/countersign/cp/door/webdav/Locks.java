package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.problem.Problem;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** The table of locks, which all replicas share. */
@Singleton
class Locks {
  static final int MAX_IN_CONTAINER = 1000;

  private static final String IN_CONTAINER =
      "select * from dav_locks where path >= $1 and path < $2 and expires_at > $3";

  private final Sql sql;
  private final InstantSource clock;

  Locks(Sql sql, InstantSource clock) {
    this.sql = sql;
    this.clock = clock;
  }

  /** The live locks in the name's container. */
  Uni<List<Lock>> around(Name name) {
    return name.isAccount()
        ? Uni.createFrom().item(List.of())
        : sql.rows(IN_CONTAINER, range(name)).map(Locks::toLocks);
  }

  /** Fails with 423 if another lock is in the way. */
  Uni<?> add(Name name, Lock lock) {
    return sql.transaction(
        tx ->
            Sql.rows(
                    tx,
                    "select pg_advisory_xact_lock(hashtextextended($1, 1))::text",
                    name.containerName().path())
                .chain(() -> Sql.rows(tx, IN_CONTAINER, range(name)))
                .invoke(rows -> checkRoom(toLocks(rows), lock))
                .chain(
                    () ->
                        Sql.rows(
                            tx,
                            "insert into dav_locks values ($1, $2, $3, $4, $5, $6, $7)",
                            lock.token(),
                            lock.path(),
                            lock.isFolder(),
                            lock.deep(),
                            lock.exclusive(),
                            lock.owner(),
                            Sql.time(lock.expiresAt()))),
        () -> {});
  }

  Uni<Optional<Lock>> prolong(Lock lock, Instant until) {
    return sql.rows(
            "update dav_locks set expires_at = $2 where token = $1 and expires_at > $3 returning *",
            lock.token(),
            Sql.time(until),
            Sql.time(clock.instant()))
        .map(rows -> toLocks(rows).stream().findFirst());
  }

  Uni<?> remove(String token) {
    return sql.rows("delete from dav_locks where token = $1", token);
  }

  /** Removes the locks on the name and on all that is in it. */
  Uni<?> removeFrom(Name name) {
    return sql.rows(
        "delete from dav_locks where path >= $1 and path < $2",
        DavPaths.key(name),
        end(DavPaths.key(name)));
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat(
        "sweep expired locks",
        () ->
            sql.rows("delete from dav_locks where expires_at <= $1", Sql.time(clock.instant()))
                .replaceWithVoid());
  }

  /** The first key after all that start with this one. */
  static String end(String key) {
    return key.substring(0, key.length() - 1) + "0";
  }

  private Object[] range(Name name) {
    String key = name.containerName().path();
    return new Object[] {key, end(key), Sql.time(clock.instant())};
  }

  private static void checkRoom(List<Lock> present, Lock lock) {
    if (present.stream().anyMatch(lock::conflictsWith)) {
      throw new Problem(423, "another lock is in the way");
    }
    if (present.size() >= MAX_IN_CONTAINER) {
      throw new Problem(507, "a container may have at most " + MAX_IN_CONTAINER + " locks");
    }
  }

  private static List<Lock> toLocks(List<Row> rows) {
    return rows.stream()
        .map(
            row ->
                new Lock(
                    row.getString("token"),
                    row.getString("path"),
                    row.getBoolean("is_folder"),
                    row.getBoolean("deep"),
                    row.getBoolean("exclusive"),
                    row.getString("owner"),
                    Sql.instant(row, "expires_at")))
        .toList();
  }
}
