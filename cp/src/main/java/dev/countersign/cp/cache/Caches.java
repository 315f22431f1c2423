package dev.countersign.cp.cache;

import io.micrometer.core.instrument.MeterRegistry;
import jakarta.inject.Singleton;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntBiFunction;

/** Makes the CP's caches, each with its counts of hits and misses. */
@Singleton
public class Caches {
  private static final String LOOK_UPS = "countersign.cache.lookups";

  private final MeterRegistry registry;

  private final Notifications notifications;

  Caches(MeterRegistry registry, Notifications notifications) {
    this.notifications = notifications;
    this.registry = registry;
  }

  /** For data that only this process changes. {@code bytes} estimates an entry's size. */
  public <K, V> ReadCache<K, V> own(
      String name, ToIntBiFunction<K, V> bytes, Predicate<V> worthKeeping) {
    return make(name, bytes, worthKeeping, () -> true);
  }

  /** For rows that any replica may change. A trigger announces each change under this name. */
  public <K, V> ReadCache<K, V> shared(
      String name,
      Function<String, K> keyOf,
      ToIntBiFunction<K, V> bytes,
      Predicate<V> worthKeeping) {
    return shared(name, name, keyOf, bytes, worthKeeping);
  }

  /** A further cache of the rows whose changes are announced under {@code notice}. */
  public <K, V> ReadCache<K, V> shared(
      String name,
      String notice,
      Function<String, K> keyOf,
      ToIntBiFunction<K, V> bytes,
      Predicate<V> worthKeeping) {
    ReadCache<K, V> cache = make(name, bytes, worthKeeping, notifications::areCurrent);
    notifications.listen(
        notice,
        key -> {
          if (key.isEmpty()) {
            cache.forgetAll();
          } else {
            cache.forget(keyOf.apply(key));
          }
        });
    return cache;
  }

  private <K, V> ReadCache<K, V> make(
      String name,
      ToIntBiFunction<K, V> bytes,
      Predicate<V> worthKeeping,
      BooleanSupplier trusted) {
    return new ReadCache<>(
        bytes,
        worthKeeping,
        registry.counter(LOOK_UPS, "cache", name, "result", "hit")::increment,
        registry.counter(LOOK_UPS, "cache", name, "result", "miss")::increment,
        trusted);
  }
}
