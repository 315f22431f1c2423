package dev.countersign.cp.sql;

import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Lets only one piece of work run for each key at a time. */
public interface KeyedLock {
  <T> Uni<T> take(String key, Supplier<Uni<T>> work);
}
