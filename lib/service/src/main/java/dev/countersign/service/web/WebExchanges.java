package dev.countersign.service.web;

import io.vertx.ext.web.RoutingContext;

/** How a service begins a browser's request. Each service has one such bean. */
public interface WebExchanges {
  WebExchange exchange(RoutingContext routing);
}
