package dev.countersign.service.outbound;

import static java.util.Objects.requireNonNull;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a call's body with back-pressure. The last chunk waits for the source's end, so a server
 * never gets the whole of a body that fails its check at the last moment.
 */
final class BodyWriter implements Flow.Subscriber<Buffer> {
  private final HttpClientRequest request;
  private final Payload payload;
  private final Watchdog watchdog;
  private final Consumer<Throwable> onFailure;
  private Flow.@Nullable Subscription source;
  private Buffer held = Buffer.buffer();
  private long count;
  private boolean begun;
  private boolean finished;

  BodyWriter(
      HttpClientRequest request,
      Payload payload,
      Watchdog watchdog,
      Consumer<Throwable> onFailure) {
    this.request = request;
    this.payload = payload;
    this.watchdog = watchdog;
    this.onFailure = onFailure;
  }

  void begin() {
    if (!begun) {
      begun = true;
      payload.start().subscribe(this);
    }
  }

  /** Sends no more, and says whether all had been sent. */
  boolean stop() {
    begun = true;
    if (source != null && !finished) {
      source.cancel();
    }
    return finished;
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    source = subscription;
    readMore();
  }

  @Override
  public void onNext(Buffer chunk) {
    count += chunk.length();
    if (count > payload.length().orElse(Long.MAX_VALUE)) {
      onError(Payload.wrongLength());
      return;
    }
    if (chunk.length() > 0) {
      if (held.length() > 0) {
        request.write(held);
      }
      held = chunk;
    }
    if (request.writeQueueFull()) {
      watchdog.waiting(true);
      request.drainHandler(
          drained -> {
            request.drainHandler(null);
            readMore();
          });
    } else {
      readMore();
    }
  }

  @Override
  public void onError(Throwable failure) {
    onFailure.accept(failure);
  }

  @Override
  public void onComplete() {
    if (count != payload.length().orElse(count)) {
      onError(Payload.wrongLength());
      return;
    }
    finished = true;
    request.drainHandler(null);
    watchdog.waiting(true);
    if (count == 0) {
      request.end();
    } else {
      request.end(held);
    }
  }

  private void readMore() {
    watchdog.waiting(false);
    requireNonNull(source).request(1);
  }
}
