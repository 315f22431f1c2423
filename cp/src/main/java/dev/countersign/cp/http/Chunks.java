package dev.countersign.cp.http;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Reads a stream a piece at a time. The stream and its reader must share one event loop. */
public final class Chunks implements Flow.Subscriber<Buffer> {
  private final Multi<Buffer> source;
  private Flow.@Nullable Subscription subscription;
  private @Nullable UniEmitter<? super Buffer> waiter;
  private @Nullable Throwable failure;
  private Buffer rest = Buffer.buffer();
  private long wanted;
  private boolean subscribed;
  private boolean requested;
  private boolean ended;

  public Chunks(Multi<Buffer> source) {
    this.source = source;
  }

  /** From 1 to {@code max} bytes, and none at the end. */
  public Uni<Buffer> next(long max) {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              waiter = emitter;
              wanted = max;
              serve();
            });
  }

  /** The next {@code count} bytes, or fewer at the end. */
  public Multi<Buffer> take(long count) {
    AtomicLong left = new AtomicLong(count);
    return Multi.createBy()
        .repeating()
        .uni(
            () ->
                left.get() == 0
                    ? Uni.createFrom().item(Buffer.buffer())
                    : next(left.get()).invoke(chunk -> left.addAndGet(-chunk.length())))
        .until(chunk -> chunk.length() == 0);
  }

  public void cancel() {
    if (subscription != null) {
      subscription.cancel();
    }
  }

  @Override
  public void onSubscribe(Flow.Subscription opened) {
    subscription = opened;
    serve();
  }

  @Override
  public void onNext(Buffer chunk) {
    requested = false;
    rest = chunk;
    serve();
  }

  @Override
  public void onError(Throwable cause) {
    failure = cause;
    serve();
  }

  @Override
  public void onComplete() {
    ended = true;
    serve();
  }

  private void serve() {
    UniEmitter<? super Buffer> reader = waiter;
    if (reader == null) {
      return;
    }
    if (failure != null) {
      waiter = null;
      reader.fail(failure);
    } else if (rest.length() > 0 || ended) {
      int length = (int) Math.min(wanted, rest.length());
      Buffer piece = rest.slice(0, length);
      rest = rest.slice(length, rest.length());
      waiter = null;
      reader.complete(piece);
    } else if (!subscribed) {
      subscribed = true;
      source.subscribe(this);
    } else if (subscription != null && !requested) {
      requested = true;
      subscription.request(1);
    }
  }
}
