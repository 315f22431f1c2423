package dev.countersign.cp.sql;

import dev.countersign.service.limit.Contexts;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Lets work on one key take turns, across all replicas. The work must not use the database. */
public final class Turns {
  private static final int LANES = 4;

  /** Those who wait do so here, so that all turns together hold few of the pool's connections. */
  private final AtomicReferenceArray<CompletableFuture<?>> lastInLane =
      new AtomicReferenceArray<>(LANES);

  private final Sql sql;

  public Turns(Sql sql) {
    this.sql = sql;
    IntStream.range(0, LANES)
        .forEach(lane -> lastInLane.set(lane, CompletableFuture.completedFuture(true)));
  }

  public <T> Uni<T> take(String key, Supplier<Uni<T>> work) {
    return Contexts.handedBack(
        result -> {
          CompletableFuture<?> before =
              lastInLane.getAndSet(Math.floorMod(key.hashCode(), LANES), result);
          Contexts.following(() -> before.handle((done, failure) -> true))
              .chain(
                  () ->
                      sql.transaction(
                          tx ->
                              Sql.rows(
                                      tx,
                                      "select pg_advisory_xact_lock(hashtextextended($1, 0))::text",
                                      key)
                                  .chain(work::get),
                          () -> {}))
              .subscribe()
              .with(result::complete, result::completeExceptionally);
        });
  }
}
