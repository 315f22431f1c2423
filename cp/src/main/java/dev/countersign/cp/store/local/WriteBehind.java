package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes a body as it arrives, and gathers the next batch while the disk is busy with one. So a
 * fast upload keeps both the network and the disk at work, and a stalled one holds no memory.
 */
final class WriteBehind implements Flow.Subscriber<Buffer> {
  static final int BATCH_BYTES = 256 * 1024;
  private static final int MAX_BATCH_CHUNKS = 256;

  private final Function<List<Buffer>, Uni<Void>> write;
  private final UniEmitter<? super Void> done;
  private Flow.@Nullable Subscription body;
  private List<Buffer> batch = new ArrayList<>();
  private int batchBytes;
  private boolean writing;
  private boolean ended;
  private @Nullable Throwable failure;

  private final int maxBatchBytes;

  private WriteBehind(
      int maxBatchBytes, Function<List<Buffer>, Uni<Void>> write, UniEmitter<? super Void> done) {
    this.write = write;
    this.maxBatchBytes = maxBatchBytes;
    this.done = done;
  }

  /** The body and the writes must signal on one event loop. Ends with no write under way. */
  static Uni<Void> drain(
      Multi<Buffer> body, int maxBatchBytes, Function<List<Buffer>, Uni<Void>> write) {
    return Uni.createFrom()
        .emitter(done -> body.subscribe(new WriteBehind(maxBatchBytes, write, done)));
  }

  @Override
  public void onSubscribe(Flow.Subscription source) {
    body = source;
    done.onTermination(source::cancel);
    source.request(1);
  }

  @Override
  public void onNext(Buffer chunk) {
    batch.add(chunk);
    batchBytes += chunk.length();
    if (!isBatchFull()) {
      requireNonNull(body).request(1);
    }
    proceed();
  }

  @Override
  public void onError(Throwable cause) {
    failure = cause;
    proceed();
  }

  @Override
  public void onComplete() {
    ended = true;
    proceed();
  }

  private void proceed() {
    if (writing) {
      return;
    }
    if (failure != null) {
      done.fail(failure);
    } else if (!batch.isEmpty()) {
      writeBatch();
    } else if (ended) {
      done.complete(null);
    }
  }

  private void writeBatch() {
    boolean paused = isBatchFull();
    List<Buffer> chunks = batch;
    batch = new ArrayList<>();
    batchBytes = 0;
    writing = true;
    write.apply(chunks).subscribe().with(ignored -> written(), done::fail);
    if (paused) {
      requireNonNull(body).request(1);
    }
  }

  private void written() {
    writing = false;
    proceed();
  }

  private boolean isBatchFull() {
    return batchBytes >= maxBatchBytes || batch.size() >= MAX_BATCH_CHUNKS;
  }
}
