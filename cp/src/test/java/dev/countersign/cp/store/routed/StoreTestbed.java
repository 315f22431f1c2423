package dev.countersign.cp.store.routed;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.local.LocalStores;
import dev.countersign.cp.testing.Beans;
import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.Environment;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.postgres.Database;
import dev.countersign.stack.postgres.Postgres;
import dev.countersign.stack.process.Supervisor;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.pgclient.PgBuilder;
import jakarta.inject.Provider;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Opens real stores as the CP does, but in this process. All of a run's stores share one embedded
 * PostgreSQL, which has the CP's migrations. Logs and data stay in {@code target/stores}.
 */
public final class StoreTestbed implements AutoCloseable {
  /** Hands the run's one testbed to a test's constructor. JUnit closes it at the end. */
  public static final class Shared implements ParameterResolver {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == StoreTestbed.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .computeIfAbsent(StoreTestbed.class);
    }
  }

  public final Path folder = Path.of("target/stores").toAbsolutePath();
  public final Supervisor supervisor;

  private final Vertx vertx = Vertx.vertx();
  private final DataSource jdbc;
  private final Pool pool;
  private Store localStore;

  StoreTestbed() throws IOException {
    PrivateFiles.deleteTree(folder);
    supervisor = new Supervisor(PrivateFiles.folder(folder));
    Database database = Postgres.start(folder.resolve("postgres"), supervisor).database("cp");
    Flyway flyway =
        Flyway.configure()
            .dataSource("jdbc:" + database.url(), database.name(), database.password())
            .load();
    flyway.migrate();
    jdbc = flyway.getConfiguration().getDataSource();
    pool = poolFor(database);
  }

  /** The run's one local store, whose folder is {@code data}. */
  public synchronized Store local() {
    if (localStore == null) {
      localStore = open(Map.of(CpSettings.DATA_DIR, folder.resolve("data").toString()));
    }
    return localStore;
  }

  /** The store of a CP that has these variables. */
  public Store open(Map<String, String> variables) {
    Beans beans = new Beans(Beans.settings(variables), Clock.systemUTC());
    Provider<Store> local = () -> LocalStores.open(beans);
    return beans
        .bind(Vertx.class, vertx)
        .bind(DataSource.class, jdbc)
        .bind(Pool.class, pool)
        .bind(Provider.class, local)
        .get(RoutedStore.class);
  }

  @Override
  public void close() {
    vertx.close().toCompletionStage().toCompletableFuture().join();
    supervisor.close();
  }

  private Pool poolFor(Database database) {
    Environment variables =
        new Environment(
            Map.of(
                DatabaseSettings.URL, database.url(),
                DatabaseSettings.USER, database.name(),
                DatabaseSettings.PASSWORD, database.password()));
    return Pool.newInstance(
        PgBuilder.pool()
            .using(vertx)
            .connectingTo(
                new DatabaseSettings(variables).connectOptions().setCachePreparedStatements(true))
            .build());
  }
}
