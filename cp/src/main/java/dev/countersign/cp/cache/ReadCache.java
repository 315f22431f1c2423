package dev.countersign.cp.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A bounded cache in front of a table. A writer calls {@link #forget} after it commits and before
 * it answers; a load that was under way at that moment is then not kept, since it may be stale.
 */
public final class ReadCache<K, V> {
  /** A lost connection can hide that a write was committed, so no entry is trusted for longer. */
  private static final Duration MAX_AGE = Duration.ofMinutes(1);

  private static final int ENTRY_BYTES = 200;
  private static final long MAX_BYTES = 64 << 20;

  /** Holds a loaded value, or null to mark a load that is under way. Compared by identity. */
  private static final class Slot<V> {
    final @Nullable V value;

    Slot(@Nullable V value) {
      this.value = value;
    }
  }

  private final ConcurrentMap<K, Slot<V>> slots;
  private final Predicate<V> worthKeeping;
  private final Runnable onHit;
  private final Runnable onMiss;
  private final BooleanSupplier trusted;

  /** Each cache takes at most a sixteenth of the heap. */
  ReadCache(
      ToIntBiFunction<K, V> bytes,
      Predicate<V> worthKeeping,
      Runnable onHit,
      Runnable onMiss,
      BooleanSupplier trusted) {
    this.trusted = trusted;
    this.onHit = onHit;
    this.onMiss = onMiss;
    this.worthKeeping = worthKeeping;
    this.slots =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterWrite(MAX_AGE)
            .maximumWeight(Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / 16))
            .<K, Slot<V>>weigher(
                (key, slot) ->
                    ENTRY_BYTES + (slot.value == null ? 0 : bytes.applyAsInt(key, slot.value)))
            .build()
            .asMap();
  }

  public Uni<V> get(K key, Supplier<Uni<V>> loader) {
    V known = known(key);
    if (known != null) {
      return Uni.createFrom().item(known);
    }
    Slot<V> mark = mark(key);
    return loader.get().invoke(value -> keep(key, mark, value));
  }

  /** The loader gets the keys that are not cached, and gives a value for each of them. */
  public Uni<Map<K, V>> getAll(Collection<K> keys, Function<Set<K>, Uni<Map<K, V>>> loader) {
    Map<K, V> found = new HashMap<>();
    Map<K, Slot<V>> marks = new HashMap<>();
    for (K key : keys) {
      V known = known(key);
      if (known == null) {
        marks.put(key, mark(key));
      } else {
        found.put(key, known);
      }
    }
    if (marks.isEmpty()) {
      return Uni.createFrom().item(found);
    }
    return loader
        .apply(marks.keySet())
        .invoke(
            loaded ->
                marks.forEach((key, mark) -> keep(key, mark, requireNonNull(loaded.get(key)))))
        .invoke(found::putAll)
        .replaceWith(found);
  }

  public void forget(K key) {
    slots.remove(key);
  }

  public void forgetAll() {
    slots.clear();
  }

  private @Nullable V known(K key) {
    Slot<V> slot = slots.get(key);
    V value = slot == null || !trusted.getAsBoolean() ? null : slot.value;
    (value == null ? onMiss : onHit).run();
    return value;
  }

  /** Loads that overlap share a mark, so that a busy key still gets cached. */
  private Slot<V> mark(K key) {
    Slot<V> fresh = new Slot<>(null);
    Slot<V> present = slots.putIfAbsent(key, fresh);
    return present == null || present.value != null ? fresh : present;
  }

  private void keep(K key, Slot<V> mark, V value) {
    if (worthKeeping.test(value)) {
      slots.replace(key, mark, new Slot<>(value));
    } else {
      slots.remove(key, mark);
    }
  }
}
