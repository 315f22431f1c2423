package dev.countersign.service.web;

import dev.countersign.protocol.Secrets;
import dev.countersign.service.secret.Seal;
import io.vertx.ext.web.RoutingContext;
import java.time.InstantSource;
import java.util.List;

/** What all pages of one service have in common: its title, its origins and its cookies' key. */
public final class Website {
  final InstantSource clock;
  final Seal seal;
  final String title;
  final String cookiePrefix;
  final List<String> origins;

  public Website(String title, List<String> origins, String secret, InstantSource clock) {
    this.clock = clock;
    this.seal = new Seal(secret, "cookie");
    this.title = title;
    // Cookies ignore ports, so their names tell apart the services that share a host.
    this.cookiePrefix = "countersign-" + Secrets.sha256(origins.get(0)).substring(0, 8) + "-";
    this.origins = origins;
  }

  /** The request's exchange, which is made on the first call. */
  public WebExchange exchange(RoutingContext routing) {
    WebExchange known = routing.get(WebExchange.class.getName());
    if (known != null) {
      return known;
    }
    WebExchange exchange = new WebExchange(this, routing);
    routing.put(WebExchange.class.getName(), exchange);
    return exchange;
  }
}
