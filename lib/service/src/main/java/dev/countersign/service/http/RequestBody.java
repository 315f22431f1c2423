package dev.countersign.service.http;

import dev.countersign.service.limit.MemoryBudget;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.MultiEmitter;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** A request's body as a stream with back-pressure and a limit. */
public final class RequestBody {
  private static final String CONTINUED = "countersign.continued";
  private static final String RESERVATION = "countersign.reservation";

  /** How long an unwanted body is read and dropped, so that its sender gets to see the answer. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  /** A stream is held twice: a store gathers one piece while it writes another. */
  private static final int COPIES_WHEN_STREAMED = 2;

  /** A store's piece of 256 KiB, and an allowance for the chunks that Vert.x queues behind it. */
  private static final long STREAMED_COPY_BYTES = 640 * 1024;

  private static final int COPIES_WHEN_PARSED = 6;

  private RequestBody() {}

  /** Nothing is read, and no {@code 100 Continue} is sent, until the stream is subscribed to. */
  public static Multi<Buffer> stream(HttpServerRequest request, long maxBytes) {
    return Multi.createFrom()
        .emitter(
            emitter -> pump(request, maxBytes, STREAMED_COPY_BYTES, COPIES_WHEN_STREAMED, emitter));
  }

  public static Uni<Buffer> readAll(HttpServerRequest request, int maxBytes) {
    return Multi.createFrom()
        .<Buffer>emitter(emitter -> pump(request, maxBytes, maxBytes, COPIES_WHEN_PARSED, emitter))
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer);
  }

  /**
   * Shows the reader one chunk after another, for as long as it asks for more and the body has any.
   * The rest is left to {@link #stream}. This reserves no memory, so the reader must keep little.
   */
  public static Uni<Void> readWhile(HttpServerRequest request, Predicate<Buffer> reader) {
    if (request.isEnded()) {
      return Uni.createFrom().voidItem();
    }
    return Uni.createFrom()
        .emitter(
            done -> {
              request.pause();
              request.exceptionHandler(failure -> done.fail(cutShort()));
              request.endHandler(ended -> done.complete(null));
              request.handler(chunk -> offer(request, chunk, reader, done));
              invite(request);
              request.fetch(1);
            });
  }

  /** The length that the request announces; empty when it is chunked or has no body. */
  public static OptionalLong declaredLength(HttpServerRequest request) {
    String length = request.getHeader("Content-Length");
    // Netty has already refused a length that is not a number.
    return length == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(length.strip()));
  }

  public static Failure tooLarge(long maxBytes) {
    return new TooLarge("the request body may have at most " + maxBytes + " bytes");
  }

  /** Call as the answer's headers go out: disposes of whatever part of the body was not wanted. */
  static void discardRest(HttpServerRequest request) {
    boolean hasBody =
        declaredLength(request).orElse(0) > 0 || request.headers().contains("Transfer-Encoding");
    // While it is paused, even a request that has been read to its end counts as not ended.
    if (!hasBody || request.resume().isEnded()) {
      return;
    }
    Context context = Vertx.currentContext();
    // A client still waiting for 100 Continue may send the body or not, so the framing is lost.
    boolean framingLost = expectsContinue(request) && context.getLocal(CONTINUED) == null;
    if (framingLost) {
      request.response().putHeader("Connection", "close");
    }
    long timer = context.owner().setTimer(LINGER.toMillis(), id -> request.connection().close());
    request.handler(dropped -> {}).exceptionHandler(gone -> context.owner().cancelTimer(timer));
    request.endHandler(ended -> context.owner().cancelTimer(timer));
  }

  private static void pump(
      HttpServerRequest request,
      long maxBytes,
      long maxHeld,
      int copies,
      MultiEmitter<? super Buffer> emitter) {
    if (declaredLength(request).orElse(0) > maxBytes) {
      emitter.fail(tooLarge(maxBytes));
      return;
    }
    if (request.response().closed()) {
      emitter.fail(cutShort());
      return;
    }
    if (request.isEnded()) {
      emitter.complete();
      return;
    }
    Runnable release =
        MemoryBudget.reserve(Math.min(maxHeld, declaredLength(request).orElse(maxBytes)), copies);
    emitter.onTermination(release);
    // A reader that merely stops asking must not keep the memory for good.
    Vertx.currentContext().putLocal(RESERVATION, release);
    AtomicLong received = new AtomicLong();
    request.pause();
    request.exceptionHandler(failure -> emitter.fail(cutShort()));
    request.endHandler(ended -> emitter.complete());
    request.handler(
        chunk -> {
          if (received.addAndGet(chunk.length()) > maxBytes) {
            emitter.fail(tooLarge(maxBytes));
          } else {
            emitter.emit(chunk);
          }
        });
    invite(request);
    emitter.onRequest(request::fetch);
    if (emitter.requested() > 0) {
      request.fetch(emitter.requested());
    }
  }

  private static void offer(
      HttpServerRequest request, Buffer chunk, Predicate<Buffer> reader, UniEmitter<?> done) {
    try {
      if (reader.test(chunk)) {
        request.fetch(1);
      } else {
        done.complete(null);
      }
    } catch (RuntimeException e) {
      done.fail(e);
    }
  }

  private static void invite(HttpServerRequest request) {
    if (expectsContinue(request) && Vertx.currentContext().getLocal(CONTINUED) == null) {
      Vertx.currentContext().putLocal(CONTINUED, true);
      request.response().writeContinue();
    }
  }

  private static boolean expectsContinue(HttpServerRequest request) {
    return "100-continue".equalsIgnoreCase(request.getHeader("Expect"));
  }

  private static Failure cutShort() {
    return new Invalid("the request body was cut short");
  }

  /** Call when the request has ended, in whichever way. */
  static void release(Context context) {
    Runnable release = context.getLocal(RESERVATION);
    if (release != null) {
      release.run();
    }
  }
}
