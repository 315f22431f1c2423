package dev.countersign.cp.store.local;

import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts each read as the one before it is handed over, so the disk and the network overlap. */
final class ReadAhead implements Supplier<Uni<? extends Buffer>> {
  private final Uni<Buffer> read;
  private @Nullable CompletableFuture<Buffer> started;

  /** Each subscription to {@code read} gives the next chunk, on the reader's event loop. */
  ReadAhead(Uni<Buffer> read) {
    this.read = read;
  }

  @Override
  public Uni<Buffer> get() {
    Uni<Buffer> next = started == null ? read : Uni.createFrom().completionStage(started);
    return next.invoke(
        chunk -> started = chunk.length() == 0 ? null : read.subscribeAsCompletionStage());
  }
}
