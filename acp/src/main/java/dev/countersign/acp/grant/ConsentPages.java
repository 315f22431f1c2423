package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The sites that a user has agreed to. */
@Browser
@Path("/console/me/sites")
public class ConsentPages {
  private final Console console;
  private final Consents consents;

  ConsentPages(Console console, Consents consents) {
    this.console = console;
    this.consents = consents;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> list(RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            consents
                .of(Caller.of(routing))
                .map(
                    rows ->
                        visit.page(
                            "sites",
                            Json.object()
                                .set(
                                    "sites",
                                    Json.array()
                                        .addAll(rows.stream().map(ConsentRow::toJson).toList())))));
  }

  @POST
  @Admits(Audience.USERS)
  public Uni<Response> withdraw(RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            consents
                .withdraw(Caller.of(routing), visit.form().get("id"))
                .map(
                    done ->
                        visit.redirect(
                            "/console/me/sites",
                            "notice",
                            "Withdrawn. You will be asked again on your next visit.")));
  }
}
