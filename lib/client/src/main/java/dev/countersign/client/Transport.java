package dev.countersign.client;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;

/** One HTTP exchange, with nothing added and no redirect followed. */
final class Transport {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

  private final HttpClient http;
  private final Duration patience;
  private final boolean plainHttpAllowed;
  private final Listener listener;

  Transport(SSLContext tls, Duration patience, boolean plainHttpAllowed, Listener listener) {
    this.http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(CONNECT_TIMEOUT)
            .sslContext(tls)
            .build();
    this.patience = patience;
    this.plainHttpAllowed = plainHttpAllowed;
    this.listener = listener;
  }

  Response send(Request request) throws IOException {
    URI origin = request.origin();
    if (!origin.getScheme().equals("https") && !plainHttpAllowed && !Origins.isLoopback(origin)) {
      throw new CountersignException(
          CountersignException.Distrust.PLAIN_HTTP,
          "refusing plain HTTP to " + origin + ", where others could read passwords and tokens",
          null);
    }
    try (OutgoingBody outgoing = new OutgoingBody(request.body())) {
      HttpRequest.Builder builder =
          HttpRequest.newBuilder(request.url())
              .method(request.method(), outgoing.publisher())
              // The JDK's own value has its version, which helps a CP to tell consumers apart.
              .header("User-Agent", "countersign");
      request.headers().forEach(builder::setHeader);
      HttpResponse<Flow.Publisher<List<ByteBuffer>>> answer =
          awaitAnswer(
              http.sendAsync(builder.build(), BodyHandlers.ofPublisher()), outgoing, origin);
      IncomingBody incoming = new IncomingBody(origin, patience);
      answer.body().subscribe(incoming);
      listener.onExchange(request.method(), request.url(), answer.statusCode());
      return new Response(request, answer.statusCode(), answer.headers(), incoming);
    }
  }

  /** The JDK's own time-out would also end an upload that is long but making progress. */
  private <T> T awaitAnswer(Future<T> answer, OutgoingBody outgoing, URI origin)
      throws IOException {
    while (true) {
      try {
        return answer.get(patience.minus(outgoing.idle()).toNanos(), TimeUnit.NANOSECONDS);
      } catch (TimeoutException e) {
        if (outgoing.idle().compareTo(patience) >= 0) {
          answer.cancel(true);
          throw NetworkFailures.stalled(origin, patience);
        }
      } catch (InterruptedException e) {
        answer.cancel(true);
        throw NetworkFailures.interrupted();
      } catch (ExecutionException e) {
        outgoing.rethrowSourceFailure();
        throw NetworkFailures.explain(origin, requireNonNullElse(e.getCause(), e));
      }
    }
  }
}
