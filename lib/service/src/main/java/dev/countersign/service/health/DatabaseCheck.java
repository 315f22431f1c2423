package dev.countersign.service.health;

import dev.countersign.service.database.Database;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Asks, through the pool that requests use, whether the database takes writes. */
@Readiness
@Singleton
class DatabaseCheck implements AsyncHealthCheck {
  private final Database database;
  private final Pool pool;

  DatabaseCheck(Database database, Pool pool) {
    this.database = database;
    this.pool = pool;
  }

  @Override
  public Uni<HealthCheckResponse> call() {
    return Probes.succeeds(database.run(this::writable))
        .map(up -> HealthCheckResponse.named("database").status(up).build());
  }

  private Uni<?> writable() {
    return pool.query("select 1 where current_setting('transaction_read_only') = 'off'")
        .execute()
        .invoke(
            rows -> {
              if (rows.size() == 0) {
                throw new Unavailable("the database is read-only");
              }
            });
  }
}
