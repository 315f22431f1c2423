package dev.countersign.cp.http;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Answers;
import dev.countersign.service.http.EveryRequest;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Function;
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
    router
        .route()
        .order(EveryRequest.ORDER + 1)
        .handler(
            context -> {
              if (requireNonNullElse(context.request().path(), "").startsWith(prefix)) {
                run(context, handler);
              } else {
                context.next();
              }
            });
  }

  private static void run(RoutingContext context, Function<RoutingContext, Uni<?>> handler) {
    Uni.createFrom()
        .<Object>deferred(() -> handler.apply(context))
        .subscribe()
        .with(done -> {}, failure -> fail(context, failure));
  }

  private static void fail(RoutingContext context, Throwable failure) {
    Problem problem = Problems.from(failure);
    HttpServerResponse response = context.response();
    if (response.closed()) {
      return;
    }
    if (response.headWritten()) {
      // Too late for a status: a broken transfer must look broken.
      LOG.warnf("An answer was cut short: %s", problem.detail());
      context.request().connection().close();
    } else {
      Answers.send(response, problem);
    }
  }
}
