package dev.countersign.cp.http;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Answers;
import dev.countersign.service.http.EveryRequest;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problems;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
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

  private RawRoutes() {}

  /** The handler writes the answer, or fails with what should be answered. */
  public static void serve(Router router, String prefix, Function<RoutingContext, Uni<?>> handler) {
    serve(
        router,
        prefix,
        handler,
        (context, failure) -> Answers.send(context.response(), Problems.from(failure)));
  }

  /** For a front door whose errors have a form of their own. */
  public static void serve(
      Router router,
      String prefix,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    serve(
        router,
        request -> requireNonNullElse(request.path(), "").startsWith(prefix),
        handler,
        refuse);
  }

  public static void serve(
      Router router,
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    route(router, EveryRequest.ORDER + 2, chosen, handler, refuse);
  }

  /** Takes the chosen requests away from all other routes, whatever their path. */
  public static void intercept(
      Router router,
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    route(router, EveryRequest.ORDER + 1, chosen, handler, refuse);
  }

  private static void route(
      Router router,
      int order,
      Predicate<HttpServerRequest> chosen,
      Function<RoutingContext, Uni<?>> handler,
      BiConsumer<RoutingContext, Failure> refuse) {
    router
        .route()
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
