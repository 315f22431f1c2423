package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.service.web.Round;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** Where a partner's page posts its grant. */
@Browser(crossSite = true)
@Path(Round.RETURN_PATH)
public class PartnerReturnRoutes {
  private final AcpSite site;

  PartnerReturnRoutes(AcpSite site) {
    this.site = site;
  }

  @POST
  @Admits(Audience.ANYONE)
  public Uni<Response> partnersGrant(RoutingContext routing) {
    return Uni.createFrom().item(Round.receive(site.exchange(routing)).toResponse());
  }
}
