package dev.countersign.service.http;

import dev.countersign.service.problem.Problems;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** What holds for each request of a service, whichever route takes it. */
@Singleton
public class EveryRequest {
  /** Routes that read the raw path register just after this, before any path is normalized. */
  public static final int ORDER = Integer.MIN_VALUE + 10;

  void register(@Observes Router router) {
    router.route().order(ORDER).handler(EveryRequest::prepare);
    // A path that the router cannot decode never reaches a route.
    router.errorHandler(400, context -> Answers.send(context.response(), Problems.ofStatus(400)));
  }

  private static void prepare(RoutingContext context) {
    HttpServerRequest request = context.request();
    if (!request.isEnded()) {
      request.pause();
    }
    context.response().putHeader("X-Content-Type-Options", "nosniff");
    context.addHeadersEndHandler(ignored -> RequestBody.discardRest(request));
    context.next();
  }
}
