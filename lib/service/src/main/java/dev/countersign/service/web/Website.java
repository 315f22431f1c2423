package dev.countersign.service.web;

import dev.countersign.protocol.Secrets;
import dev.countersign.service.secret.Seal;
import io.quarkus.qute.Engine;
import io.vertx.ext.web.RoutingContext;
import java.util.List;

/** The pages of one service. */
public final class Website {
  final Engine templates;
  final Seal seal;
  final String title;
  final String cookiePrefix;
  final List<String> origins;

  /** Cookies ignore ports, so their names tell apart the services that share a host. */
  public Website(Engine templates, String title, List<String> origins, String secret) {
    this.templates = templates;
    this.seal = new Seal(secret, "cookie");
    this.title = title;
    this.cookiePrefix = "countersign-" + Secrets.sha256(origins.get(0)).substring(0, 8) + "-";
    this.origins = origins;
  }

  /** The request's one visit. */
  public Visit visit(RoutingContext routing) {
    Visit known = routing.get(Visit.class.getName());
    if (known != null) {
      return known;
    }
    Visit visit = new Visit(this, routing);
    routing.put(Visit.class.getName(), visit);
    return visit;
  }
}
