package dev.countersign.cp.http;

import static java.util.Objects.requireNonNull;

import dev.countersign.service.limit.MemoryBudget;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Streams an answer no faster than the client reads it. The status and headers wait for the first
 * byte, so that a failure before it can still be answered as one.
 */
public final class ResponseBody implements Flow.Subscriber<Buffer> {
  /** The length of a body that is sent in chunks. */
  public static final long UNSIZED = Long.MAX_VALUE;

  private static final long CHUNK_BYTES = 128 * 1024;

  private final boolean sized;
  private final RoutingContext context;
  private final HttpServerResponse response;
  private final int status;
  private final MultiMap headers;
  private final UniEmitter<? super Void> done;
  private long remaining;
  private Flow.@Nullable Subscription subscription;

  private ResponseBody(
      RoutingContext context,
      int status,
      MultiMap headers,
      long length,
      UniEmitter<? super Void> done) {
    this.context = context;
    this.response = context.response();
    this.status = status;
    this.headers = headers;
    this.remaining = length;
    this.sized = length != UNSIZED;
    this.done = done;
  }

  /** Ends when the answer has been sent, or when the client has gone away. */
  public static Uni<Void> send(
      RoutingContext context, int status, MultiMap headers, long length, Multi<Buffer> body) {
    return Uni.createFrom()
        .emitter(
            done -> {
              done.onTermination(MemoryBudget.reserve(Math.min(length, CHUNK_BYTES), 2));
              body.subscribe(new ResponseBody(context, status, headers, length, done));
            });
  }

  @Override
  public void onSubscribe(Flow.Subscription source) {
    subscription = source;
    context.addEndHandler(
        outcome -> {
          if (outcome.failed()) {
            abandon();
          }
        });
    readMore();
  }

  @Override
  public void onNext(Buffer chunk) {
    if (response.closed() || chunk.length() == 0) {
      readMore();
      return;
    }
    if (chunk.length() > remaining) {
      requireNonNull(subscription).cancel();
      onError(wrongLength());
      return;
    }
    startOnce();
    remaining -= chunk.length();
    if (remaining == 0) {
      // In one piece with the end, which for a small object means one packet.
      response.end(chunk);
      readMore();
      return;
    }
    response.write(chunk);
    if (response.writeQueueFull()) {
      response.drainHandler(
          drained -> {
            response.drainHandler(null);
            readMore();
          });
    } else {
      readMore();
    }
  }

  @Override
  public void onError(Throwable failure) {
    // Once bytes have gone out, no retry may send others after them.
    done.fail(response.headWritten() ? new Unavailable(Failure.of(failure).detail()) : failure);
  }

  @Override
  public void onComplete() {
    if (!response.ended() && !response.closed()) {
      if (sized && remaining > 0 && !context.request().method().equals(HttpMethod.HEAD)) {
        onError(wrongLength());
        return;
      }
      startOnce();
      response.end();
    }
    done.complete(null);
  }

  /** Sent anyway, such a body would leave the client waiting, or run into the next answer. */
  private static IllegalStateException wrongLength() {
    return new IllegalStateException("a body is not as long as its Content-Length");
  }

  private void startOnce() {
    if (!response.headWritten()) {
      response.setStatusCode(status).headers().addAll(headers);
      if (!sized) {
        response.setChunked(true);
      }
    }
  }

  private void readMore() {
    if (response.closed() && !response.ended()) {
      abandon();
    } else {
      requireNonNull(subscription).request(1);
    }
  }

  private void abandon() {
    requireNonNull(subscription).cancel();
    done.complete(null);
  }
}
