package dev.countersign.cp.sql;

import dev.countersign.service.limit.Contexts;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A lock for each key, across all replicas. Work that holds a key must not ask for it again. */
public final class DistributedLock implements KeyedLock {
  private static final Duration MAX_WAIT = Duration.ofMinutes(2);
  private static final long POLL_MILLIS = 40;

  /** Waiters queue in memory, so only the first for each key asks the database. */
  private final Map<String, CompletableFuture<?>> lastInQueue = new ConcurrentHashMap<>();

  private final Sql sql;

  public DistributedLock(Sql sql) {
    this.sql = sql;
  }

  /** The work runs to its end even if the caller goes away. */
  @Override
  public <T> Uni<T> take(String key, Supplier<Uni<T>> work) {
    return Contexts.handedBack(result -> enqueue(key, work, result));
  }

  private <T> void enqueue(String key, Supplier<Uni<T>> work, CompletableFuture<T> result) {
    long deadline = System.nanoTime() + MAX_WAIT.toNanos();
    Lease lease = new Lease(sql, key);
    CompletableFuture<Boolean> left = new CompletableFuture<>();
    CompletableFuture<?> before = lastInQueue.put(key, left);
    Uni<?> first = before == null ? Uni.createFrom().voidItem() : Contexts.following(() -> before);
    first
        .chain(() -> acquire(lease, deadline))
        .chain(() -> holding(lease, work))
        .onTermination()
        .invoke(
            () -> {
              lastInQueue.remove(key, left);
              left.complete(true);
            })
        .subscribe()
        .with(result::complete, result::completeExceptionally);
  }

  private static Uni<?> acquire(Lease lease, long deadline) {
    Supplier<Uni<? extends Boolean>> attempt =
        () -> {
          if (System.nanoTime() - deadline > 0) {
            throw new Unavailable("the store is still busy with another change; try again");
          }
          return lease.tryToTake().call(taken -> taken ? Uni.createFrom().voidItem() : pause());
        };
    return Uni.createFrom().deferred(attempt).repeat().until(taken -> taken).collect().last();
  }

  private static <T> Uni<T> holding(Lease lease, Supplier<Uni<T>> work) {
    Cancellable renewal = lease.keepRenewing();
    return Uni.createFrom()
        .<T>deferred(work::get)
        .eventually(renewal::cancel)
        .eventually(lease::release);
  }

  private static Uni<?> pause() {
    return Contexts.<Boolean>handedBack(
        over -> {
          CompletableFuture<?> unused =
              over.completeOnTimeout(true, POLL_MILLIS, TimeUnit.MILLISECONDS);
        });
  }
}
