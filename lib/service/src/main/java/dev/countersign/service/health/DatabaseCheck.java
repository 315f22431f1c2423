package dev.countersign.service.health;

import dev.countersign.service.database.Database;
import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Asks through the pool that requests use. */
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
    return Probes.succeeds(database.run(() -> pool.query("select 1").execute()))
        .map(up -> HealthCheckResponse.named("database").status(up).build());
  }
}
