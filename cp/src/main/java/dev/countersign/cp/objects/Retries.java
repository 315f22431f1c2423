package dev.countersign.cp.objects;

import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Repeats work that lost a race with a writer of the same object. */
final class Retries {
  private static final int ATTEMPTS = 20;

  private Retries() {}

  static <T> Uni<T> whileChanging(Supplier<Uni<T>> work) {
    return Uni.createFrom()
        .<T>deferred(work::get)
        .onFailure(ObjectChanged.class)
        .retry()
        .atMost(ATTEMPTS);
  }
}
