package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/**
 * Where a CP's page posts its challenge. The round's page, which gets the cookies, takes it from
 * there.
 */
@Browser(crossSite = true)
@Path("/policies")
public class AuthorizeRoutes {
  private final AcpSite site;

  AuthorizeRoutes(AcpSite site) {
    this.site = site;
  }

  @POST
  @Path("/{id}/authorize")
  @Admits(Audience.ANYONE)
  public Uni<Response> challenge(@PathParam("id") String id, RoutingContext routing) {
    WebExchange exchange = site.exchange(routing);
    Round round = Round.fresh(exchange);
    round.keep(BrowserGrantRequest.fromForm(id, exchange.form()).toJson());
    return Uni.createFrom().item(View.redirect(round.path()).toResponse());
  }
}
