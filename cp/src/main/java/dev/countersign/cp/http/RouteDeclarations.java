package dev.countersign.cp.http;

import dev.countersign.service.http.EveryRequest;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;

/**
 * Stops the start if a Vert.x route does not declare whom it admits. It sees the router before and
 * after all other observers, and so tells the CP's routes from those of Quarkus.
 */
@Singleton
class RouteDeclarations {
  private List<Route> ofQuarkus = List.of();

  void before(@Observes @Priority(Integer.MIN_VALUE) Router router) {
    ofQuarkus = List.copyOf(router.getRoutes());
  }

  void after(@Observes @Priority(Integer.MAX_VALUE) Router router) {
    for (Route route : router.getRoutes()) {
      if (!ofQuarkus.contains(route)
          && !EveryRequest.isFilter(route)
          && !RawRoutes.isDeclared(route)) {
        throw new IllegalStateException(
            "a route must declare whom it admits, through RawRoutes.admitting: " + route);
      }
    }
  }
}
