package dev.countersign.cp.cache;

import io.micrometer.core.instrument.MeterRegistry;
import jakarta.inject.Singleton;
import java.util.function.Predicate;
import java.util.function.ToIntBiFunction;

/** Makes the CP's caches, each with its counts of hits and misses. */
@Singleton
public class Caches {
  private static final String LOOK_UPS = "countersign.cache.lookups";

  private final MeterRegistry registry;

  Caches(MeterRegistry registry) {
    this.registry = registry;
  }

  /** For data that only this process changes. {@code bytes} estimates an entry's size. */
  public <K, V> ReadCache<K, V> own(
      String name, ToIntBiFunction<K, V> bytes, Predicate<V> worthKeeping) {
    return new ReadCache<>(
        bytes,
        worthKeeping,
        registry.counter(LOOK_UPS, "cache", name, "result", "hit")::increment,
        registry.counter(LOOK_UPS, "cache", name, "result", "miss")::increment);
  }
}
