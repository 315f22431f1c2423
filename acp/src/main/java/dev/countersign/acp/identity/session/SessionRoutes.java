package dev.countersign.acp.identity.session;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.Session;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answers;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Instant;

/** Signing in and out. */
@Path("/sessions")
public class SessionRoutes {
  private final Sessions sessions;
  private final SessionTokens tokens;

  SessionRoutes(Sessions sessions, SessionTokens tokens) {
    this.sessions = sessions;
    this.tokens = tokens;
  }

  /** A session gets itself back, so it cannot outlive its end. */
  @POST
  @Admits(Audience.USERS)
  public Uni<Response> signIn(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    Instant now = Instant.now();
    return caller
        .session()
        .map(same -> Uni.createFrom().item(same))
        .orElseGet(() -> sessions.start(caller, now))
        .map(
            session ->
                Json.object()
                    .put("token", tokens.write(session, caller.identity().id()))
                    .put("expires_in", session.secondsLeft(now)))
        .map(json -> Answers.json(201, json));
  }

  @GET
  @Path("/self")
  @Admits(Audience.USERS)
  public Uni<Response> describe(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    ObjectNode json = Json.object().put("user", caller.identity().name());
    json.set("groups", Json.strings(caller.identity().groups()));
    json.set("roles", Role.toJson(caller.identity().roles()));
    caller.session().ifPresent(it -> json.put("expires_in", it.secondsLeft(Instant.now())));
    return Uni.createFrom().item(Answers.json(200, json));
  }

  @DELETE
  @Path("/self")
  @Admits(Audience.USERS)
  public Uni<Response> signOut(RoutingContext routing) {
    Session session =
        Caller.of(routing)
            .session()
            .orElseThrow(() -> new Problem(400, "send the session to end as a Bearer token"));
    return sessions.end(Caller.of(routing), session).replaceWith(Answers::noContent);
  }
}
