package dev.countersign.cp.objects;

import dev.countersign.cp.store.StoreError;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Repeats work that lost a race with a writer of the same object. */
final class Retries {
  private static final int ATTEMPTS = 20;

  private Retries() {}

  static <T> Uni<T> whileChanging(Supplier<Uni<T>> work) {
    return Uni.createFrom()
        .<T>deferred(work::get)
        .onFailure(StoreError.CHANGED::is)
        .retry()
        .atMost(ATTEMPTS);
  }
}
