package dev.countersign.acp.signin;

import dev.countersign.acp.authn.session.Sessions;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/**
 * Where {@code countersign login --browser} sends the browser. The code goes only to a loopback
 * port (RFC 8252).
 */
@Browser
@Path("/sign-in/command")
public class CommandPages {
  private final AcpSite site;
  private final Sessions sessions;
  private final CommandCodes codes;

  CommandPages(AcpSite site, Sessions sessions, CommandCodes codes) {
    this.site = site;
    this.sessions = sessions;
    this.codes = codes;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> ask(RoutingContext routing) {
    WebExchange exchange = site.exchange(routing);
    View page = exchange.page(Templates.command(routing.request().uri()));
    return Uni.createFrom().item(page.postingTo(loopback(exchange.query())).toResponse());
  }

  /** The command gets a session of its own, which lasts no longer than the browser's. */
  @POST
  @Admits(Audience.USERS)
  public Uni<Response> allow(RoutingContext routing) {
    Query query = site.exchange(routing).query();
    String back = loopback(query) + "/?state=" + query.get("state");
    return sessions
        .open(Caller.of(routing))
        .map(
            opened ->
                View.redirect(back + "&code=" + codes.issue(opened, query.get("challenge")))
                    .toResponse());
  }

  private static String loopback(Query query) {
    if (!query.get("port").matches("[1-9][0-9]{3,4}")
        || !query.get("challenge").matches("[\\w-]{43}")
        || !query.get("state").matches("[\\w-]{16,64}")) {
      throw new InvalidInputException(
          "this address is not whole; copy all of the one that the command printed");
    }
    return "http://127.0.0.1:" + query.get("port");
  }
}
