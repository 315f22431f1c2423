package dev.countersign.service.http;

import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import dev.countersign.service.settings.TrustedProxies;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;
import org.jboss.logging.MDC;

/** Runs before every route: it gives the request an id and a client address, and measures it. */
@Singleton
public class EveryRequest {
  /** Routes that read the raw path register just after this, before any path is normalized. */
  public static final int ORDER = Integer.MIN_VALUE + 10;

  private static final Logger LOG = Logger.getLogger(EveryRequest.class);
  private static final String FILTER = "filter";

  private final TrustedProxies proxies;
  private final boolean idsInLog;
  private final RequestMetrics metrics;
  private final InstantSource clock;

  EveryRequest(MeterRegistry registry, InstantSource clock) {
    Environment env = Environment.ofProcess();
    proxies = TrustedProxies.read(env);
    idsInLog = ServerSettings.logsJson(env);
    metrics = new RequestMetrics(registry);
    this.clock = clock;
  }

  /** Adds a handler that prepares every request and passes it on. It serves nothing itself. */
  public static void addFilter(Router router, int order, Handler<RoutingContext> filter) {
    router.route().putMetadata(FILTER, true).order(order).handler(filter);
  }

  public static boolean isFilter(Route route) {
    return route.getMetadata(FILTER) != null;
  }

  void register(@Observes Router router) {
    // A request's state is in its Vert.x context, so no callback needs a copy of the thread's.
    Infrastructure.clearInterceptors();
    Infrastructure.setDroppedExceptionHandler(Problems::dropped);
    addFilter(router, ORDER, this::prepare);
    // A path that the router cannot decode never reaches a route.
    router.errorHandler(400, context -> Answers.send(context.response(), Problems.ofStatus(400)));
  }

  private void prepare(RoutingContext context) {
    long start = System.nanoTime();
    HttpServerRequest request = context.request();
    if (!request.isEnded()) {
      request.pause();
    }
    String id = RequestIds.next(clock);
    if (idsInLog) {
      MDC.put("request_id", id);
    }
    ClientAddress.establish(request, proxies);
    context
        .response()
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader(RequestIds.HEADER, id);
    context.addHeadersEndHandler(ignored -> RequestBody.discardRest(request));
    Context own = Vertx.currentContext();
    context.addEndHandler(
        ignored -> {
          RequestBody.release(own);
          finish(request, id, System.nanoTime() - start);
        });
    context.next();
  }

  private void finish(HttpServerRequest request, String id, long nanos) {
    metrics.record(request, nanos);
    if (LOG.isDebugEnabled()) {
      // The path alone: a query may hold a signature.
      LOG.debugf(
          "%s %s %s %d %d ms",
          id,
          request.method(),
          Text.abridged(String.valueOf(request.path())),
          request.response().getStatusCode(),
          TimeUnit.NANOSECONDS.toMillis(nanos));
    }
  }
}
