package dev.countersign.cp.store.local;

import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.DatabaseFailures;
import dev.countersign.service.database.Pooler;
import dev.countersign.service.settings.SettingException;
import io.quarkus.runtime.Quarkus;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.SqlConnection;
import jakarta.inject.Singleton;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a second CP off the database, even one with a copy of the data folder. The lock lasts as
 * long as one connection. If another CP has started by the time it is taken anew, this one stops.
 */
@Singleton
class StoreLock {
  private static final Logger LOG = Logger.getLogger(StoreLock.class);
  private static final String LOCK_NOT_AVAILABLE = "55P03";
  private static final String KEY = "'local_store'::regclass::integer, 0";

  /** Frees the lock of a host that vanished within 30 s, and gives a killed CP's 2 s to go. */
  private static final String TAKE =
      """
      set tcp_keepalives_idle = 15; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3;
      set tcp_user_timeout = '30s'; set local lock_timeout = '2s'; select pg_advisory_lock(%s)"""
          .formatted(KEY);

  private final UUID self = UUID.randomUUID();
  private final AtomicReference<@Nullable SqlConnection> held = new AtomicReference<>();
  private final Database database;
  private final Pool pool;
  private final Pooler pooler;
  private final Sql sql;
  private final Sweeps sweeps;

  StoreLock(Database database, Pool pool, Pooler pooler, Sql sql, Sweeps sweeps) {
    this.database = database;
    this.pool = pool;
    this.pooler = pooler;
    this.sql = sql;
    this.sweeps = sweeps;
  }

  /** Blocks. */
  void take() {
    if (pooler.sharesSessions()) {
      throw new SettingException(
          "COUNTERSIGN_DB_URL",
          "names a pooler in transaction mode, where the local store's lock cannot be held;"
              + " use session mode, or connect to PostgreSQL itself");
    }
    if (!tryToTake().await().indefinitely()) {
      throw new SettingException(
          "COUNTERSIGN_DB_URL",
          "names a database that another CP is using; the local store serves one process");
    }
  }

  /** Records that the store is now this CP's, and from then on watches over that. Blocks. */
  void keep() {
    sql.rows("update local_store set holder = $1", self).await().indefinitely();
    sweeps.repeat("keep the store's lock", () -> renew().chain(this::stopIfReplaced));
  }

  private Uni<?> renew() {
    SqlConnection connection = held.get();
    if (connection == null) {
      return tryToTake();
    }
    return database
        .run(() -> connection.query("select 1").execute())
        .onFailure()
        .invoke(
            () -> {
              held.set(null);
              connection.closeAndForget();
            });
  }

  private Uni<Boolean> tryToTake() {
    return database
        .run(() -> pool.getConnection().call(this::lockOn))
        .replaceWith(true)
        .onFailure(failure -> DatabaseFailures.hasState(failure, LOCK_NOT_AVAILABLE))
        .recoverWithItem(false);
  }

  private Uni<?> lockOn(SqlConnection connection) {
    return connection
        .query(TAKE)
        .execute()
        .invoke(() -> held.set(connection))
        .onFailure()
        .invoke(connection::closeAndForget);
  }

  private Uni<Void> stopIfReplaced() {
    return sql.rows("select from local_store where holder <> $1", self)
        .invoke(
            others -> {
              if (!others.isEmpty()) {
                LOG.error("Stopping: another CP has taken the store, which serves one process");
                Quarkus.asyncExit(1);
              }
            })
        .replaceWithVoid();
  }
}
