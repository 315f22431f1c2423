package dev.countersign.service.outbound;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.helpers.test.AssertSubscriber;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class AbandonedRepliesTest {
  enum Leaving {
    BEFORE_READING,
    WHILE_READING
  }

  private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
  private final Context loop = vertx.getOrCreateContext();
  private final BlockingQueue<HttpServerRequest> received = new LinkedBlockingQueue<>();
  private final Outbound link =
      new Outbound(
          vertx, new Outbound.Settings("TEST", Optional.empty(), Duration.ofHours(1)), "it");
  private URI server;

  @BeforeEach
  void listen() throws Exception {
    int port =
        await(vertx.createHttpServer().requestHandler(received::add).listen(0, "127.0.0.1"))
            .actualPort();
    server = URI.create("http://127.0.0.1:" + port);
  }

  @AfterEach
  void close() throws Exception {
    await(vertx.close());
  }

  @ParameterizedTest
  @EnumSource
  void aReplyThatHasArrivedLeavesItsConnectionToTheNextCall(Leaving leaving) throws Exception {
    CompletableFuture<Reply> download = send(Call.of("GET", server).streamed());
    HttpServerRequest get = received.take();
    await(get.response().end("all of it"));
    Reply unread = download.get();
    CompletableFuture<Reply> upload = send(Call.of("PUT", server));
    HttpServerRequest put = received.take();
    assertThat(put.connection()).isSameAs(get.connection());

    leave(unread, leaving);
    put.response().setStatusCode(201).end();

    assertThat(upload.get().status()).isEqualTo(201);
  }

  @ParameterizedTest
  @EnumSource
  void aReplyThatIsUnderWayLosesItsConnection(Leaving leaving) throws Exception {
    CompletableFuture<Reply> download = send(Call.of("GET", server).streamed());
    HttpServerRequest get = received.take();
    CompletableFuture<Void> closed = new CompletableFuture<>();
    get.connection().closeHandler(closed::complete);
    get.response().setChunked(true).write("a start");

    leave(download.get(), leaving);

    assertThat(closed).succeedsWithin(30, SECONDS);
  }

  private void leave(Reply reply, Leaving leaving) throws Exception {
    onLoop(
            done -> {
              if (leaving == Leaving.BEFORE_READING) {
                reply.abandon().run();
              } else {
                reply.stream().subscribe().withSubscriber(new AssertSubscriber<Buffer>(0)).cancel();
              }
              // Behind whatever leaving has queued.
              loop.runOnContext(done::complete);
            })
        .get();
  }

  private CompletableFuture<Reply> send(Call call) {
    return onLoop(
        done -> link.send(call).subscribe().with(done::complete, done::completeExceptionally));
  }

  private <T> CompletableFuture<T> onLoop(Consumer<CompletableFuture<T>> work) {
    CompletableFuture<T> done = new CompletableFuture<>();
    loop.runOnContext(now -> work.accept(done));
    return done;
  }

  private static <T> T await(Future<T> future) throws Exception {
    return future.toCompletionStage().toCompletableFuture().get();
  }
}
