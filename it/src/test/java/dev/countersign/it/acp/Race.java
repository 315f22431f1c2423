package dev.countersign.it.acp;

import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Testbed;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Makes requests overlap for certain, rather than by luck. */
final class Race {
  private static final String WAITING =
      """
      SELECT pid FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event_type = 'Lock'""";

  private Race() {}

  /**
   * Holds up writes to the table until all calls wait in the database. Each call is given its
   * number, and the results are in that order.
   */
  static <T> List<T> toWrite(Acp acp, String table, int count, IntFunction<T> call) {
    return Testbed.unchecked(
        () -> {
          try (Connection holder = acp.database().connect();
              Statement statement = holder.createStatement()) {
            holder.setAutoCommit(false);
            statement.execute("LOCK TABLE " + table + " IN SHARE MODE");
            List<CompletableFuture<T>> results =
                IntStream.range(0, count).mapToObj(i -> inOwnThread(call, i)).toList();
            await().until(() -> acp.database().run(WAITING).size() >= count);
            holder.rollback();
            return results.stream().map(CompletableFuture::join).toList();
          }
        });
  }

  private static <T> CompletableFuture<T> inOwnThread(IntFunction<T> call, int number) {
    return CompletableFuture.supplyAsync(
        () -> call.apply(number), task -> new Thread(task).start());
  }
}
