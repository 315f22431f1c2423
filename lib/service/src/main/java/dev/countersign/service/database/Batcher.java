package dev.countersign.service.database;

import dev.countersign.service.limit.Contexts;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Lets requests that arrive together share one statement, and so one round trip and one commit. A
 * lone request goes at once, and none joins a statement that has begun, so nothing that it reads is
 * stale.
 */
public final class Batcher<I, O> {
  private static final int MAX_BATCH = 128;
  private static final int MAX_WAITING = 4096;

  private record Waiting<I, O>(I input, CompletableFuture<O> result) {}

  private final Function<List<I>, Uni<Function<I, O>>> work;
  private final Deque<Waiting<I, O>> waiting = new ArrayDeque<>();
  private boolean busy;

  /** The work does a whole batch, and gives a way to find each input's result. */
  public Batcher(Function<List<I>, Uni<Function<I, O>>> work) {
    this.work = work;
  }

  /** For work with no result. */
  public static <I> Batcher<I, Boolean> ofWrites(Function<List<I>, Uni<?>> write) {
    return new Batcher<>(batch -> write.apply(batch).replaceWith(input -> true));
  }

  public Uni<O> submit(I input) {
    return Contexts.handedBack(
        result -> {
          if (join(new Waiting<>(input, result))) {
            runNext();
          }
        });
  }

  /** Says whether nothing is under way, so that the caller must start the work. */
  private synchronized boolean join(Waiting<I, O> request) {
    if (waiting.size() >= MAX_WAITING) {
      throw new Unavailable("too many requests are waiting for the database; try again");
    }
    waiting.add(request);
    boolean wasIdle = !busy;
    busy = true;
    return wasIdle;
  }

  private synchronized List<Waiting<I, O>> take() {
    List<Waiting<I, O>> batch =
        Stream.generate(waiting::remove).limit(Math.min(MAX_BATCH, waiting.size())).toList();
    busy = !batch.isEmpty();
    return batch;
  }

  private void runNext() {
    List<Waiting<I, O>> batch = take();
    if (batch.isEmpty()) {
      return;
    }
    Uni.createFrom()
        .deferred(() -> work.apply(batch.stream().map(Waiting::input).toList()))
        .invoke(
            results ->
                batch.forEach(request -> request.result().complete(results.apply(request.input()))))
        .subscribe()
        .with(
            done -> runNext(),
            failure -> {
              batch.forEach(request -> request.result().completeExceptionally(failure));
              runNext();
            });
  }
}
