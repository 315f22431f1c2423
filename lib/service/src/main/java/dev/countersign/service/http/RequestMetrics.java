package dev.countersign.service.http;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Latency and bytes. The labels come from closed sets, so no name can end up in one. */
final class RequestMetrics {
  private static final Set<String> METHODS =
      Set.of(
          "GET",
          "HEAD",
          "PUT",
          "POST",
          "DELETE",
          "COPY",
          "MOVE",
          "OPTIONS",
          "PROPFIND",
          "PROPPATCH",
          "MKCOL",
          "LOCK",
          "UNLOCK");
  private static final Duration[] BUCKETS =
      LongStream.of(1, 5, 25, 100, 250, 1000, 5000, 30_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  /** By nginx's custom, the status of a request whose client went away first. */
  private static final int ABANDONED = 499;

  private record Kind(String method, int status) {}

  private final Map<Kind, Timer> timers = new ConcurrentHashMap<>();
  private final MeterRegistry registry;
  private final Counter received;
  private final Counter sent;

  RequestMetrics(MeterRegistry registry) {
    this.registry = registry;
    this.received = registry.counter("countersign.received.bytes");
    this.sent = registry.counter("countersign.sent.bytes");
  }

  void record(HttpServerRequest request, long nanos) {
    HttpServerResponse response = request.response();
    String method = request.method().name();
    Kind kind =
        new Kind(
            METHODS.contains(method) ? method : "other",
            response.ended() ? response.getStatusCode() : ABANDONED);
    timers.computeIfAbsent(kind, this::newTimer).record(nanos, TimeUnit.NANOSECONDS);
    received.increment((double) request.bytesRead());
    sent.increment((double) response.bytesWritten());
  }

  private Timer newTimer(Kind kind) {
    return Timer.builder("countersign.request")
        .tags("method", kind.method(), "status", Integer.toString(kind.status()))
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }
}
