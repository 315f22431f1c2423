package dev.countersign.service.database;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Json;
import dev.countersign.service.limit.Contexts;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.StreamSupport;

/**
 * Runs units of database work. Each gets a context of its own, as Hibernate Reactive demands, and
 * runs to its end even if the caller goes away. An outage becomes a 503.
 */
@Singleton
public class Database {
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final String AFTER_COMMIT = Database.class.getName() + ".afterCommit";

  private final Vertx vertx;
  private final Pool pool;

  Database(Vertx vertx, Pool pool) {
    this.vertx = vertx;
    this.pool = pool;
  }

  /**
   * The HQL condition that an attribute is in the array that is the first parameter. Such a query
   * is planned once. One with {@code in} is planned on each call, and so is a native select, whose
   * keys in Hibernate Reactive 3.2's plan cache collide but are never equal.
   */
  public static String inArray(String attribute) {
    return "cast(sql('? = any(?)', " + attribute + ", ?1) as Boolean)";
  }

  /** Panache reads. */
  public <T> Uni<T> read(Supplier<Uni<T>> work) {
    return run(() -> Panache.withSession(work));
  }

  /** Panache work in one transaction, which a failure rolls back. */
  public <T> Uni<T> write(Supplier<Uni<T>> work) {
    return run(() -> Panache.withTransaction(work));
  }

  /**
   * Like {@link #write(Supplier)}, and runs {@code afterwards} whatever the outcome, before the
   * caller hears of it.
   */
  public <T> Uni<T> write(Supplier<Uni<T>> work, Runnable afterwards) {
    return run(() -> Panache.withTransaction(work).eventually(afterwards));
  }

  /**
   * From within a unit of work, asks for an action once that unit has committed. It is skipped if
   * the unit fails, and lost if the process ends, so it can only hasten what would happen anyway.
   */
  public static void afterCommit(Runnable action) {
    Context unit = Vertx.currentContext();
    List<Runnable> actions = unit == null ? null : unit.getLocal(AFTER_COMMIT);
    if (actions == null) {
      throw new IllegalStateException("no unit of database work is running");
    }
    actions.add(action);
  }

  /**
   * One native statement as its own transaction, whose one parameter is a JSON list of rows. It
   * spares the round trips of BEGIN and COMMIT.
   */
  public Uni<Integer> writeRows(String statement, List<? extends JsonNode> rows) {
    return read(() -> NativeSql.of(statement, Json.array().addAll(rows).toString()).update());
  }

  /** The form in which {@link #rows} takes a time. */
  public static OffsetDateTime time(Instant instant) {
    return instant.atOffset(ZoneOffset.UTC);
  }

  /** Like {@link #rows(String, Tuple)}, and reads each row. */
  public <T> Uni<List<T>> rows(String statement, Tuple parameters, Function<Row, T> reader) {
    return rows(statement, parameters).map(rows -> rows.stream().map(reader).toList());
  }

  /** One statement as its own transaction, with no Hibernate session. Gives its rows. */
  public Uni<List<Row>> rows(String statement, Tuple parameters) {
    return run(() -> pool.preparedQuery(statement).execute(parameters))
        .map(rows -> StreamSupport.stream(rows.spliterator(), false).toList());
  }

  /** Work that talks to the connection pool itself. */
  public <T> Uni<T> run(Supplier<Uni<T>> work) {
    return Contexts.<T>handedBack(result -> start(work, result))
        .onFailure()
        .transform(DatabaseFailures::translate);
  }

  private <T> void start(Supplier<Uni<T>> work, CompletableFuture<T> result) {
    Context own = VertxContext.createNewDuplicatedContext(vertx.getOrCreateContext());
    VertxContextSafetyToggle.setContextSafe(own, true);
    List<Runnable> afterCommit = new ArrayList<>(0);
    own.putLocal(AFTER_COMMIT, afterCommit);
    long timer =
        vertx.setTimer(
            PATIENCE.toMillis(), id -> result.completeExceptionally(DatabaseFailures.outage()));
    own.runOnContext(
        ignored ->
            Uni.createFrom()
                .deferred(work::get)
                .invoke(() -> afterCommit.forEach(Runnable::run))
                .eventually(
                    () -> {
                      vertx.cancelTimer(timer);
                    })
                .subscribe()
                .with(result::complete, result::completeExceptionally));
  }
}
