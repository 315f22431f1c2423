package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.function.Supplier;

/**
 * Ends expired objects as a delete would, a batch at a time. Readers have stopped seeing them
 * already, so their cached rows need no forgetting.
 */
@Singleton
class Expiry {
  /** Each object of a batch takes one of PostgreSQL's limited locks. */
  private static final int BATCH = 250;

  private static final String END_BATCH =
      """
      select unreferenced(dropped) as freed
      from (select * from (select container_id, name from objects where expires_at <= $1 and %s
                           order by expires_at limit %d) oldest
            order by name_lock(container_id, name)) due,
        lateral open_name(container_id, name, $1)""";

  private final Sql sql;
  private final Blobs blobs;
  private final InstantSource clock;

  Expiry(Sql sql, Blobs blobs, InstantSource clock) {
    this.sql = sql;
    this.blobs = blobs;
    this.clock = clock;
  }

  void start(Sweeps sweeps) {
    String statement = END_BATCH.formatted("true", BATCH);
    sweeps.repeat("remove expired objects", () -> inBatches(() -> sql.rows(statement, now())));
  }

  Uni<Void> removeFrom(long containerId) {
    String statement = END_BATCH.formatted("container_id = $2", BATCH);
    return inBatches(() -> sql.rows(statement, now(), containerId));
  }

  /** Ends this one object, if it has expired. */
  Uni<Void> end(long containerId, Name name) {
    String statement = "select unreferenced(dropped) as freed from open_name($1, $2, $3)";
    return sql.rows(statement, containerId, name.object(), now()).chain(this::free);
  }

  private Uni<Void> inBatches(Supplier<Uni<List<Row>>> end) {
    return Multi.createBy()
        .repeating()
        .uni(() -> end.get().call(this::free))
        .until(ended -> ended.size() < BATCH)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<Void> free(List<Row> ended) {
    return blobs.delete(ObjectColumns.freed(ended));
  }

  private OffsetDateTime now() {
    return Sql.time(clock.instant());
  }
}
