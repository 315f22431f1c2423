package dev.countersign.service.limit;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps a request on its own event loop while other threads work for it. */
public final class Contexts {
  private Contexts() {}

  /**
   * On subscription, starts work that completes the given future anywhere, and delivers the result
   * on the subscriber's context. Cancelling does not interrupt the work.
   */
  public static <T> Uni<T> handedBack(Consumer<CompletableFuture<T>> start) {
    return Uni.createFrom().deferred(() -> startFrom(Vertx.currentContext(), start));
  }

  /** The outcome of work that others may be waiting for too, on the subscriber's context. */
  public static <T> Uni<T> following(Supplier<CompletableFuture<T>> shared) {
    return handedBack(
        own ->
            Uni.createFrom()
                .completionStage(shared.get())
                .subscribe()
                .with(own::complete, own::completeExceptionally));
  }

  public static Uni<Void> pause(Vertx vertx, Duration time) {
    return Uni.createFrom()
        .emitter(emitter -> vertx.setTimer(time.toMillis(), id -> emitter.complete(null)));
  }

  private static <T> Uni<T> startFrom(
      @Nullable Context caller, Consumer<CompletableFuture<T>> start) {
    CompletableFuture<T> result = new CompletableFuture<>();
    start.accept(result);
    Uni<T> outcome = Uni.createFrom().completionStage(result.copy());
    return caller == null
        ? outcome
        : outcome.emitOn(task -> caller.runOnContext(ignored -> task.run()));
  }
}
