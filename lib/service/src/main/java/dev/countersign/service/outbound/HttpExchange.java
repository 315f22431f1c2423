package dev.countersign.service.outbound;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.MultiEmitter;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpConnection;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One call and its reply, on one event loop. However it ends, its connection is given up. */
final class HttpExchange {
  private static final int MAX_REPLY_BYTES = 16 << 20;
  private static final long CONTINUE_MILLIS = 1000;

  private final Outbound server;
  private final Call call;
  private final Watchdog watchdog;
  private final UniEmitter<? super Reply> answered;
  private @Nullable HttpClientRequest request;
  private @Nullable Context loop;
  private @Nullable BodyWriter bodyWriter;
  private @Nullable HttpClientResponse paused;
  private @Nullable MultiEmitter<? super Buffer> reader;
  private @Nullable Throwable failure;
  private long continueTimer = -1;
  private boolean handedOver;
  private boolean over;

  HttpExchange(Outbound server, Call call, Watchdog watchdog, UniEmitter<? super Reply> answered) {
    this.server = server;
    this.call = call;
    this.watchdog = watchdog;
    this.answered = answered;
  }

  void start(Future<HttpClientRequest> connecting) {
    watchdog.start(() -> fail(server.silent()));
    answered.onTermination(
        () -> {
          if (!handedOver) {
            end(false);
          }
        });
    connecting.onSuccess(this::send).onFailure(this::lost);
  }

  private void send(HttpClientRequest opened) {
    Context context = Vertx.currentContext();
    loop = context;
    request = opened.exceptionHandler(this::lost);
    opened.response().onSuccess(this::receive).onFailure(this::lost);
    if (over) {
      opened.reset();
      return;
    }
    Payload payload = call.payload();
    opened.headers().addAll(call.headers());
    if (payload.length().isEmpty()) {
      opened.setChunked(true);
    } else if (!call.isSafe() || payload.length().getAsLong() > 0) {
      opened.putHeader("Content-Length", Long.toString(payload.length().getAsLong()));
    }
    BodyWriter body = new BodyWriter(opened, payload, watchdog, this::fail);
    bodyWriter = body;
    if (payload.isInHand() || payload.length().equals(OptionalLong.of(0))) {
      body.begin();
    } else {
      // A refusal then leaves the body unread, to be sent after a new sign-in.
      // Vert.x calls this one handler outside of any context.
      opened
          .putHeader("Expect", "100-continue")
          .continueHandler(go -> context.runOnContext(ignored -> body.begin()))
          .sendHead();
      continueTimer = watchdog.vertx().setTimer(CONTINUE_MILLIS, id -> body.begin());
    }
  }

  private void receive(HttpClientResponse response) {
    boolean sentAll = requireNonNull(bodyWriter).stop();
    watchdog.waiting(true);
    response.exceptionHandler(this::lost);
    if (call.streamsReply() && response.statusCode() / 100 == 2) {
      paused = response.pause();
      handedOver = true;
      answered.complete(
          new Reply(
              response.statusCode(),
              response.headers(),
              Buffer.buffer(),
              Multi.createFrom().emitter(emitter -> stream(response, emitter)),
              () -> end(false)));
      return;
    }
    Buffer body = Buffer.buffer();
    response.handler(
        chunk -> {
          watchdog.waiting(true);
          if (!over && body.appendBuffer(chunk).length() > MAX_REPLY_BYTES) {
            fail(server.unexpected("a reply is longer than " + MAX_REPLY_BYTES + " bytes"));
          }
        });
    response.endHandler(
        ended -> {
          end(sentAll);
          answered.complete(
              new Reply(
                  response.statusCode(),
                  response.headers(),
                  body,
                  Multi.createFrom().empty(),
                  () -> {}));
        });
  }

  private void stream(HttpClientResponse response, MultiEmitter<? super Buffer> emitter) {
    if (failure != null) {
      emitter.fail(failure);
      return;
    }
    reader = emitter;
    response.handler(chunk -> watchdog.waiting(emitter.emit(chunk).requested() > 0));
    response.endHandler(
        ended -> {
          end(true);
          emitter.complete();
        });
    emitter.onTermination(() -> end(false));
    LongConsumer fetch =
        count -> {
          watchdog.waiting(count > 0);
          response.fetch(count);
        };
    emitter.onRequest(fetch);
    fetch.accept(emitter.requested());
  }

  private void lost(Throwable cause) {
    if (!over) {
      // A reply that has failed takes no more handlers, and has no end to wait for.
      paused = null;
      fail(server.unreachable(cause));
    }
  }

  private void fail(Throwable cause) {
    if (over) {
      return;
    }
    failure = cause;
    end(false);
    if (reader != null) {
      reader.fail(cause);
    } else if (!handedOver) {
      answered.fail(cause);
    }
  }

  private void end(boolean reusable) {
    if (over) {
      return;
    }
    over = true;
    watchdog.stop();
    watchdog.vertx().cancelTimer(continueTimer);
    if (bodyWriter != null) {
      bodyWriter.stop();
    }
    if (request != null && !reusable) {
      hangUp(request.connection());
    }
  }

  /**
   * Vert.x lends a connection out again once a reply has arrived, read or not. Closing it then, as
   * a request's reset would, breaks another call. So what has arrived is discarded first, to see
   * whether the end is among it.
   */
  private void hangUp(HttpConnection connection) {
    if (paused == null) {
      connection.close();
      return;
    }
    AtomicBoolean arrived = new AtomicBoolean();
    try {
      paused.handler(chunk -> {}).endHandler(ended -> arrived.set(true)).resume();
    } catch (IllegalStateException alreadyEnded) {
      return;
    }
    requireNonNull(loop)
        .runOnContext(
            afterDiscarding -> {
              if (!arrived.get()) {
                connection.close();
              }
            });
  }
}
