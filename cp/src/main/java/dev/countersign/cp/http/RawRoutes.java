package dev.countersign.cp.http;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Answers;
import dev.countersign.service.http.EveryRequest;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problems;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jboss.logging.Logger;

/**
 * Serves paths exactly as they were sent. The router's own matching would first join slashes and
 * resolve dots, and so see another name than the guards and the store do.
 */
public final class RawRoutes {
  private static final Logger LOG = Logger.getLogger(RawRoutes.class);
  private static final String AUDIENCE = "audience";

  private final Router router;
  private final Audience audience;

  private RawRoutes(Router router, Audience audience) {
    this.router = router;
    this.audience = audience;
  }

  /** The only way to add a route to the router: {@link RouteDeclarations} refuses any other. */
  public static RawRoutes admitting(Audience audience, Router router) {
    return new RawRoutes(router, audience);
  }

  static boolean isDeclared(Route route) {
    return route.getMetadata(AUDIENCE) != null;
  }

  /** A GET and HEAD route for a fixed path. It holds no name, so the router may match it. */
  public void get(String path, Handler<RoutingContext> handler) {
    router
        .route(path)
        .putMetadata(AUDIENCE, audience)
        .method(HttpMethod.GET)
        .method(HttpMethod.HEAD)
        .handler(handler);
  }

  /** The handler writes the answer, or fails with what should be answered. */
  public void serve(String prefix, Function<RoutingContext, Uni<?>> handler) {
    serve(
        prefix,
        handler,
        (context, failure) -> Answers.send(context.response(), Problems.from(failure)));
  }

  /** For a front door whose errors have a form of their own. */
  public void serve(
      String prefix,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    serve(request -> requireNonNullElse(request.path(), "").startsWith(prefix), handler, refuse);
  }

  public void serve(
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    add(EveryRequest.ORDER + 2, chosen, handler, refuse);
  }

  /** Takes the chosen requests away from all other routes, whatever their path. */
  public void intercept(
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    add(EveryRequest.ORDER + 1, chosen, handler, refuse);
  }

  private void add(
      int order,
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    router
        .route()
        .putMetadata(AUDIENCE, audience)
        .order(order)
        .handler(
            context -> {
              if (chosen.test(context.request())) {
                Uni.createFrom()
                    .<Object>deferred(() -> handler.apply(context))
                    .subscribe()
                    .with(done -> {}, failure -> fail(context, failure, refuse));
              } else {
                context.next();
              }
            });
  }

  private static void fail(
      RoutingContext context, Throwable thrown, BiConsumer<RoutingContext, Failure> refuse) {
    Failure failure = Failure.of(thrown);
    HttpServerResponse response = context.response();
    if (response.closed()) {
      return;
    }
    if (response.headWritten()) {
      // Too late for a status: a broken transfer must look broken.
      LOG.warnf("An answer was cut short: %s", failure.detail());
      context.request().connection().close();
    } else {
      refuse.accept(context, failure);
    }
  }
}
