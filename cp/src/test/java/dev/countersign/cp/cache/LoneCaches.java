package dev.countersign.cp.cache;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntBiFunction;

/** The caches of a CP with no database, and so with no notices from other replicas. */
public final class LoneCaches extends Caches {
  public LoneCaches() {
    super(new SimpleMeterRegistry(), null);
  }

  @Override
  public <K, V> ReadCache<K, V> shared(
      String name,
      String notice,
      Function<String, K> keyOf,
      ToIntBiFunction<K, V> bytes,
      Predicate<V> worthKeeping) {
    return own(name, bytes, worthKeeping);
  }
}
