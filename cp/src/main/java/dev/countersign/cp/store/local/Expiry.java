package dev.countersign.cp.store.local;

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

/** Removes expired objects, a batch at a time. Readers have stopped seeing them already. */
@Singleton
class Expiry {
  private static final int BATCH = 1000;

  /** Cached copies of these rows need no forgetting, since they are known to have expired too. */
  private static final String DELETE =
      """
      delete from objects where blob = any(array(
        select blob from objects where expires_at <= $1 and %s order by expires_at limit %d for update %s))
      returning blob""";

  private final Sql sql;
  private final Blobs blobs;
  private final InstantSource clock;

  Expiry(Sql sql, Blobs blobs, InstantSource clock) {
    this.sql = sql;
    this.blobs = blobs;
    this.clock = clock;
  }

  void start(Sweeps sweeps) {
    String statement = DELETE.formatted("true", BATCH, "skip locked");
    sweeps.repeat("remove expired objects", () -> inBatches(() -> sql.rows(statement, now())));
  }

  /** Waits for rows that the sweep holds, so that none is left when it ends. */
  Uni<Void> removeFrom(long containerId) {
    String statement = DELETE.formatted("container_id = $2", BATCH, "");
    return inBatches(() -> sql.rows(statement, now(), containerId));
  }

  private Uni<Void> inBatches(Supplier<Uni<List<Row>>> delete) {
    return Multi.createBy()
        .repeating()
        .uni(() -> delete.get().map(ObjectColumns::blobs).call(blobs::delete))
        .until(freed -> freed.size() < BATCH)
        .onItem()
        .ignoreAsUni();
  }

  private OffsetDateTime now() {
    return Sql.time(clock.instant());
  }
}
