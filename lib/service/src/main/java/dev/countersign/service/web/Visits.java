package dev.countersign.service.web;

import io.vertx.ext.web.RoutingContext;

/** A service's way to begin a browser's request. */
public interface Visits {
  Visit visit(RoutingContext routing);
}
