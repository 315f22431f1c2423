package dev.countersign.service.limit;

import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A bounded pool for blocking work. A full queue refuses more work rather than growing. */
public final class Workers {
  private final String name;
  private final ThreadPoolExecutor executor;

  public Workers(String name, int threads, int queueLength) {
    this.name = name;
    this.executor =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new ArrayBlockingQueue<>(queueLength),
            this::newThread);
    executor.allowCoreThreadTimeOut(true);
  }

  /** Runs the work on the pool, and continues on the caller's event loop. */
  public <T> Uni<T> call(Callable<T> work) {
    return Contexts.handedBack(result -> submit(work, result));
  }

  private <T> void submit(Callable<T> work, CompletableFuture<T> result) {
    try {
      executor.execute(() -> complete(work, result));
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(
          new Unavailable("too much " + name + " work is waiting; try again"));
    }
  }

  private static <T> void complete(Callable<T> work, CompletableFuture<T> result) {
    try {
      result.complete(work.call());
    } catch (Throwable failure) {
      result.completeExceptionally(failure);
    }
  }

  private Thread newThread(Runnable body) {
    Thread thread = new Thread(body, name + "-worker");
    thread.setDaemon(true);
    return thread;
  }
}
