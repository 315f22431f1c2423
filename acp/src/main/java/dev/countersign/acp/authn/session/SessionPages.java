package dev.countersign.acp.authn.session;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Session;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** A user's own sessions. */
@Browser
@Path("/console/me")
public class SessionPages {
  private final Console console;
  private final Sessions sessions;

  SessionPages(Console console, Sessions sessions) {
    this.console = console;
    this.sessions = sessions;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> list(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    return console.answer(
        routing,
        visit ->
            sessions
                .of(caller)
                .map(
                    rows -> {
                      ObjectNode model =
                          Json.object().set("groups", Json.strings(caller.identity().groups()));
                      rows.forEach(
                          row ->
                              model
                                  .withArray("sessions")
                                  .addObject()
                                  .put("id", row.id.toString())
                                  .put("method", row.method)
                                  .put("started", row.startedAt.toString())
                                  .put("expires", row.expiresAt.toString())
                                  .put(
                                      "current",
                                      row.id.equals(caller.session().orElseThrow().id())));
                      return visit.page("sessions", model);
                    }));
  }

  @POST
  @Admits(Audience.USERS)
  public Uni<Response> end(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    return console.answer(
        routing,
        visit ->
            sessions
                .of(caller)
                .map(
                    rows ->
                        rows.stream()
                            .filter(row -> row.id.toString().equals(visit.form().get("id")))
                            .findAny()
                            .orElseThrow(() -> new NotFound("that session has ended already")))
                .chain(row -> sessions.end(caller, new Session(row.id, row.expiresAt)))
                .map(ended -> visit.redirect("/console/me", "notice", "The session is ended.")));
  }
}
