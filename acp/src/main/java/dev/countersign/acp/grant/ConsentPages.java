package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.UUID;

/** The sites that a user has agreed to. */
@Browser
@Path("/console/me/sites")
public class ConsentPages {
  /** A CP, by its origin and its key's thumbprint, and when the user agreed to it. */
  record Site(UUID id, String origin, String cp, Instant given) {
    static Site of(ConsentRow row) {
      return new Site(row.id, row.origin, row.cp, row.givenAt);
    }
  }

  private final AcpSite site;
  private final Consents consents;

  ConsentPages(AcpSite site, Consents consents) {
    this.site = site;
    this.consents = consents;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> list(RoutingContext routing) {
    return consents
        .of(Caller.of(routing))
        .map(rows -> Templates.sites(rows.stream().map(Site::of).toList()))
        .map(template -> site.exchange(routing).page(template).toResponse());
  }

  @POST
  @Admits(Audience.USERS)
  public Uni<Response> withdraw(RoutingContext routing) {
    WebExchange exchange = site.exchange(routing);
    Flash withdrawn = Flash.ofNotice("Withdrawn. You will be asked again on your next visit.");
    return consents
        .withdraw(Caller.of(routing), exchange.form().get("id"))
        .map(done -> exchange.redirect("/console/me/sites", withdrawn).toResponse());
  }
}
