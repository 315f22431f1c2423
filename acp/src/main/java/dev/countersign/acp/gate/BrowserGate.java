package dev.countersign.acp.gate;

import dev.countersign.acp.authn.session.Sessions;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.web.Console;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.ProblemMapper;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.Optional;

/**
 * The gate's part for pages: the caller comes from the session's cookie, and a form must be one of
 * ours.
 */
@ApplicationScoped
class BrowserGate {
  private static final int MAX_OWNERS_FORM_BYTES = 1024 * 1024;

  private final Console console;
  private final Sessions sessions;

  BrowserGate(Console console, Sessions sessions) {
    this.console = console;
    this.sessions = sessions;
  }

  Uni<Void> admit(RoutingContext routing, Audience audience, boolean crossSite) {
    Visit visit = console.visit(routing);
    ProblemMapper.presentWith(routing, problem -> console.refusal(visit, problem).toResponse());
    if (crossSite) {
      return visit.readForeignForm(Round.MAX_FORM_BYTES);
    }
    return callerOf(visit)
        .invoke(found -> found.ifPresent(caller -> attach(visit, caller)))
        .invoke(found -> check(audience, found))
        .chain(() -> readFormIfPosted(visit, audience));
  }

  private Uni<Optional<Caller>> callerOf(Visit visit) {
    return console
        .session(visit)
        .map(token -> sessions.check(token, ClientAddress.exact(visit.routing().request())))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private void attach(Visit visit, Caller caller) {
    console.greet(visit, caller.identity());
    caller.attachTo(visit.routing());
  }

  private static void check(Audience audience, Optional<Caller> caller) {
    if (audience != Audience.ANYONE) {
      audience.check(caller.orElseThrow(Unauthorized::noSession).identity());
    }
  }

  private static Uni<Void> readFormIfPosted(Visit visit, Audience audience) {
    if (!visit.routing().request().method().equals(HttpMethod.POST)) {
      return Uni.createFrom().voidItem();
    }
    boolean isTrusted = audience == Audience.OWNERS || audience == Audience.ADMINS;
    return visit.readForm(isTrusted ? MAX_OWNERS_FORM_BYTES : Round.MAX_FORM_BYTES);
  }
}
