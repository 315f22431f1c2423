package dev.countersign.service.database;

import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.Environment;
import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.sqlclient.Pool;
import jakarta.inject.Singleton;
import java.util.concurrent.TimeUnit;

/** Makes the pool that requests use. Quarkus's own could not be given the service's trust. */
@Singleton
class ConnectionPool implements PgPoolCreator {
  /** After a failover, connections would otherwise stay with the old primary for ever. */
  private static final int LIFETIME_MINUTES = 5;

  /** By default, a statement of over 2,048 characters is parsed and planned on every call. */
  private static final int LONGEST_CACHED_SQL = 16 * 1024;

  private final Pooler pooler;

  ConnectionPool(Pooler pooler) {
    this.pooler = pooler;
  }

  @Override
  public Pool create(Input input) {
    PgConnectOptions options = new DatabaseSettings(Environment.ofProcess()).connectOptions();
    if (pooler.sharesSessions()) {
      // Statements are named by a count, so a cached name could run another client's statement.
      options.setCachePreparedStatements(false).setUseLayer7Proxy(true).setPipeliningLimit(1);
    } else {
      options
          .setCachePreparedStatements(true)
          .setPreparedStatementCacheSqlLimit(LONGEST_CACHED_SQL);
    }
    return PgBuilder.pool()
        .using(input.vertx())
        .with(
            input
                .poolOptions()
                .setMaxLifetime(LIFETIME_MINUTES)
                .setMaxLifetimeUnit(TimeUnit.MINUTES))
        .connectingTo(options)
        .build();
  }
}
