package dev.countersign.service.outbound;

import dev.countersign.service.limit.Contexts;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is dear to get and that expires, such as a session. Callers share one renewal. */
public final class ExpiringValue<T> {
  /** A value, and the time from which a new one is wanted. */
  public record Timed<T>(T value, Instant until) {}

  private final InstantSource clock;
  private final Supplier<Uni<Timed<T>>> source;
  private @Nullable CompletableFuture<Timed<T>> latest;

  public ExpiringValue(InstantSource clock, Supplier<Uni<Timed<T>>> source) {
    this.clock = clock;
    this.source = source;
  }

  public Uni<T> get() {
    return Contexts.<Timed<T>>following(this::current).map(Timed::value);
  }

  /** The value, unless it must first be fetched. */
  public synchronized Optional<T> ifFresh() {
    return held().filter(timed -> clock.instant().isBefore(timed.until())).map(Timed::value);
  }

  public synchronized void replace(Timed<T> newer) {
    latest = CompletableFuture.completedFuture(newer);
  }

  /** Gives up a value that was refused, unless it has been replaced already. */
  public synchronized void discard(T refused) {
    if (held().filter(timed -> timed.value().equals(refused)).isPresent()) {
      latest = null;
    }
  }

  private synchronized CompletableFuture<Timed<T>> current() {
    if (latest == null || (latest.isDone() && ifFresh().isEmpty())) {
      latest = Uni.createFrom().<Timed<T>>deferred(source::get).subscribeAsCompletionStage();
    }
    return latest;
  }

  private Optional<Timed<T>> held() {
    return latest != null && latest.isDone() && !latest.isCompletedExceptionally()
        ? Optional.of(latest.join())
        : Optional.empty();
  }
}
