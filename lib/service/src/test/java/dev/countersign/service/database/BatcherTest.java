package dev.countersign.service.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BatcherTest {
  private final List<List<Integer>> batches = new ArrayList<>();
  private final List<CompletableFuture<Function<Integer, Integer>>> underWay = new ArrayList<>();
  private final Batcher<Integer, Integer> batcher =
      new Batcher<>(
          batch -> {
            batches.add(batch);
            underWay.add(new CompletableFuture<>());
            return Uni.createFrom().completionStage(underWay.get(underWay.size() - 1));
          });

  @Test
  void thoseWhoComeDuringOneStatementShareTheNextAndItsFate() {
    List<CompletableFuture<Integer>> results = Stream.of(1, 2, 3).map(this::submit).toList();
    assertThat(batches).containsExactly(List.of(1));

    underWay.get(0).complete(input -> -input);
    CompletableFuture<Integer> late = submit(4);
    underWay.get(1).completeExceptionally(new IllegalStateException());
    underWay.get(2).complete(input -> -input);

    assertThat(batches).containsExactly(List.of(1), List.of(2, 3), List.of(4));
    assertThat(results.get(0)).isCompletedWithValue(-1);
    assertThat(results.subList(1, 3)).allMatch(CompletableFuture::isCompletedExceptionally);
    assertThat(late).isCompletedWithValue(-4);
    assertThat(submit(5)).isNotDone();
    assertThat(batches).hasSize(4);
  }

  private CompletableFuture<Integer> submit(int input) {
    return batcher.submit(input).subscribeAsCompletionStage();
  }
}
