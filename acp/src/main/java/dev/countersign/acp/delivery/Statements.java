package dev.countersign.acp.delivery;

import dev.countersign.service.database.Database;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.function.Function;

/** Runs single SQL statements, each as its own transaction. */
@Singleton
class Statements {
  private final Database database;
  private final InstantSource clock;

  Statements(Database database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
  }

  <T> Uni<List<T>> select(String sql, Function<Row, T> reader, Object... parameters) {
    return database.rows(sql, Tuple.from(parameters), reader);
  }

  Uni<Void> change(String sql, Object... parameters) {
    return database.rows(sql, Tuple.from(parameters)).replaceWithVoid();
  }

  OffsetDateTime now() {
    return Database.time(clock.instant());
  }
}
