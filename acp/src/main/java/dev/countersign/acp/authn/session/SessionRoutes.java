package dev.countersign.acp.authn.session;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.Session;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.problem.Refusal.Invalid;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Signing in and out. */
@Path("/sessions")
public class SessionRoutes {
  @RegisterForReflection
  record CallerAnswer(
      String user, List<String> groups, List<String> roles, @Nullable Long expiresIn)
      implements Answer {}

  private final Sessions sessions;
  private final SessionTokens tokens;
  private final InstantSource clock;

  SessionRoutes(Sessions sessions, SessionTokens tokens, InstantSource clock) {
    this.sessions = sessions;
    this.tokens = tokens;
    this.clock = clock;
  }

  /** A caller that sends a session gets the same one back, so a session cannot renew itself. */
  @POST
  @Admits(Audience.USERS)
  public Uni<Response> signIn(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    Instant now = clock.instant();
    return caller
        .session()
        .map(same -> Uni.createFrom().item(same))
        .orElseGet(() -> sessions.start(caller, now))
        .map(
            session ->
                new Sessions.Opened(session, tokens.write(session, caller.identity().id(), now)))
        .map(opened -> Answers.json(201, opened.toAnswer(now)));
  }

  @GET
  @Path("/self")
  @Admits(Audience.USERS)
  public Uni<Response> describe(RoutingContext routing) {
    Caller caller = Caller.of(routing);
    Identity user = caller.identity();
    Long expiresIn =
        caller.session().map(session -> session.secondsLeft(clock.instant())).orElse(null);
    CallerAnswer answer =
        new CallerAnswer(
            user.name(), List.copyOf(user.groups()), Role.wireNames(user.roles()), expiresIn);
    return Uni.createFrom().item(Answers.json(200, answer));
  }

  @DELETE
  @Path("/self")
  @Admits(Audience.USERS)
  public Uni<Response> signOut(RoutingContext routing) {
    Session session =
        Caller.of(routing)
            .session()
            .orElseThrow(() -> new Invalid("send the session to end as a Bearer token"));
    return sessions.end(Caller.of(routing), session).replaceWith(Answers::noContent);
  }
}
