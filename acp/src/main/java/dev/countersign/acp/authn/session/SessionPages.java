package dev.countersign.acp.authn.session;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Session;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** A user's own sessions. */
@Browser
@Path("/console/me")
public class SessionPages {
  /** A session in the list. The current one is that of the browser which asks. */
  record Row(UUID id, String method, Instant started, Instant expires, boolean isCurrent) {}

  private final AcpSite site;
  private final Sessions sessions;

  SessionPages(AcpSite site, Sessions sessions) {
    this.site = site;
    this.sessions = sessions;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> list(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    return sessions
        .of(caller)
        .map(rows -> Templates.sessions(caller.identity().groups(), shown(rows, caller)))
        .map(template -> site.exchange(routing).page(template).toResponse());
  }

  @POST
  @Admits(Audience.USERS)
  public Uni<Response> end(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    WebExchange exchange = site.exchange(routing);
    return sessions
        .of(caller)
        .chain(rows -> sessions.end(caller, among(rows, exchange.form().get("id"))))
        .map(ended -> exchange.redirect("/console/me", Flash.ofNotice("The session is ended.")))
        .map(View::toResponse);
  }

  private static List<Row> shown(List<SessionRow> rows, Caller caller) {
    UUID current = caller.session().orElseThrow().id();
    return rows.stream()
        .map(
            row ->
                new Row(row.id, row.method, row.startedAt, row.expiresAt, row.id.equals(current)))
        .toList();
  }

  private static Session among(List<SessionRow> rows, String id) {
    return rows.stream()
        .filter(row -> row.id.toString().equals(id))
        .findAny()
        .map(row -> new Session(row.id, row.expiresAt))
        .orElseThrow(() -> new NotFound("that session has ended already"));
  }
}
