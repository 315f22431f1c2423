package dev.countersign.service.limit;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** A token bucket for each key, in bounded memory. */
public final class RateLimiter {
  private static final int MAX_KEYS = 100_000;

  private final long nanosPerUse;
  private final long burstNanos;
  private final LongSupplier nanoClock;

  /** When each key's bucket will be full again; a full bucket needs no entry. */
  private final Cache<String, AtomicLong> fullAt;

  public RateLimiter(int burst, Duration refillOne, LongSupplier nanoClock) {
    this.nanosPerUse = Math.max(1, refillOne.toNanos());
    this.burstNanos = nanosPerUse * burst;
    this.nanoClock = nanoClock;
    this.fullAt =
        Caffeine.newBuilder()
            .maximumSize(MAX_KEYS)
            .expireAfterAccess(Duration.ofNanos(burstNanos))
            .ticker(nanoClock::getAsLong)
            .build();
  }

  /** Takes {@code uses} from the key's bucket and returns zero, or else says how long to wait. */
  public Duration take(String key, int uses) {
    long now = nanoClock.getAsLong();
    AtomicLong bucket = fullAt.get(key, unused -> new AtomicLong(now));
    while (true) {
      long before = bucket.get();
      long debt = Math.max(0, before - now) + uses * nanosPerUse;
      if (debt > burstNanos) {
        return Duration.ofNanos(debt - burstNanos);
      }
      if (bucket.compareAndSet(before, now + debt)) {
        return Duration.ZERO;
      }
    }
  }

  /** Undoes the taking of one use. */
  public void giveBack(String key) {
    AtomicLong bucket = fullAt.getIfPresent(key);
    if (bucket != null) {
      bucket.addAndGet(-nanosPerUse);
    }
  }
}
