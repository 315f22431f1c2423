package dev.countersign.cp.store.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.service.database.Database;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.SqlClient;
import io.vertx.mutiny.sqlclient.SqlConnection;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Plain SQL for the local store, whose statements are too particular for entities. */
@Singleton
class Sql {
  private final Database database;
  private final Pool pool;

  Sql(Database database, Pool pool) {
    this.database = database;
    this.pool = pool;
  }

  Uni<List<Row>> rows(String statement, @Nullable Object... parameters) {
    return database.run(() -> rows(pool, statement, parameters));
  }

  /**
   * For a query that must walk an index in order. With stale statistics, as after a large upload,
   * PostgreSQL would take a container for small, and read and sort all of it for each page.
   */
  Uni<List<Row>> page(String statement, @Nullable Object... parameters) {
    // A sort that cannot be avoided would now seem dear enough to be worth compiling.
    String hints = "set local enable_sort = off; set local jit = off";
    return transaction(
        tx -> tx.query(hints).execute().chain(() -> rows(tx, statement, parameters)), () -> {});
  }

  /** Runs {@code afterwards} whatever the outcome, even if the caller has stopped waiting. */
  Uni<List<Row>> change(
      Consumer<List<Row>> afterwards, String statement, @Nullable Object... parameters) {
    return database.run(
        () ->
            rows(pool, statement, parameters)
                .onItemOrFailure()
                .invoke((rows, failure) -> afterwards.accept(failure == null ? rows : List.of())));
  }

  <T> Uni<T> transaction(Function<SqlConnection, Uni<T>> work, Runnable afterwards) {
    return database.run(() -> pool.withTransaction(work).eventually(afterwards));
  }

  static Uni<List<Row>> rows(SqlClient client, String statement, @Nullable Object... parameters) {
    return client
        .preparedQuery(statement)
        .execute(Tuple.from(Arrays.asList(parameters)))
        .map(Sql::toList);
  }

  static OffsetDateTime time(Instant instant) {
    return instant.atOffset(ZoneOffset.UTC);
  }

  static Instant instant(Row row, String column) {
    return row.getOffsetDateTime(column).toInstant();
  }

  static String encode(Map<String, String> metadata) {
    ObjectNode json = Json.object();
    metadata.forEach(json::put);
    return json.toString();
  }

  static Map<String, String> decode(String json) {
    Map<String, String> metadata = new TreeMap<>();
    Json.parse(json)
        .properties()
        .forEach(entry -> metadata.put(entry.getKey(), entry.getValue().textValue()));
    return Collections.unmodifiableMap(metadata);
  }

  private static List<Row> toList(RowSet<Row> rows) {
    List<Row> list = new ArrayList<>(rows.size());
    rows.forEach(list::add);
    return list;
  }
}
