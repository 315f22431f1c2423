package dev.countersign.cp.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReadCacheTest {
  private final ReadCache<String, String> cache =
      new ReadCache<>((key, value) -> 1, value -> !value.isEmpty(), () -> {}, () -> {}, () -> true);

  @Test
  void aLoadedValueIsServedUntilItIsForgotten() {
    assertThat(get("first")).isEqualTo("first");
    assertThat(get("second")).isEqualTo("first");
    cache.forget("key");
    assertThat(get("third")).isEqualTo("third");
  }

  @Test
  void aValueThatIsNotWorthKeepingIsLoadedAgain() {
    assertThat(get("")).isEmpty();
    assertThat(get("found")).isEqualTo("found");
  }

  @Test
  void aLoadThatOverlapsAWriteIsNotKept() {
    CompletableFuture<String> slowLoad = new CompletableFuture<>();
    CompletableFuture<String> reader =
        cache
            .get("key", () -> Uni.createFrom().completionStage(slowLoad))
            .subscribeAsCompletionStage();

    cache.forget("key");
    Uni<String> laterLoad = cache.get("key", () -> Uni.createFrom().item("fresh"));
    slowLoad.complete("stale");

    assertThat(reader).isCompletedWithValue("stale");
    assertThat(laterLoad.await().indefinitely()).isEqualTo("fresh");
    assertThat(get("reloaded")).isEqualTo("fresh");
  }

  private String get(String loaded) {
    return cache.get("key", () -> Uni.createFrom().item(loaded)).await().indefinitely();
  }
}
