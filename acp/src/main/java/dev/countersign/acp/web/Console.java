package dev.countersign.acp.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.Session;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import dev.countersign.service.web.Visits;
import dev.countersign.service.web.Website;
import io.quarkus.qute.Engine;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** What all of the ACP's pages share: the visit, the session's cookie and the navigation. */
@ApplicationScoped // So made at the first request, and not while a native image is built.
public class Console implements Visits {
  public static final String HOME = "/console/";

  private static final String SESSION = "session";
  private static final String PARTNER = "partner";
  private static final Duration PARTNER_LIFETIME = Duration.ofHours(1);

  private record Tab(String label, String page, Audience audience) {}

  private static final List<Tab> TABS =
      List.of(
          new Tab("Policies", "policies", Audience.OWNERS),
              new Tab("Audit", "audit", Audience.OWNERS),
          new Tab("Users", "users", Audience.ADMINS), new Tab("Groups", "groups", Audience.ADMINS),
          new Tab("Keys", "keys", Audience.OWNERS), new Tab("My account", "me", Audience.USERS));

  private final Website site;
  private final AcpSettings settings;
  private final InstantSource clock;

  Console(Engine templates, AcpSettings settings, InstantSource clock) {
    this.site =
        new Website(templates, "Countersign Access", settings.origins(), settings.sessionSecret());
    this.settings = settings;
    this.clock = clock;
  }

  @Override
  public Visit visit(RoutingContext routing) {
    return site.visit(routing);
  }

  /** Runs a route's work on the request's visit. */
  public Uni<Response> answer(RoutingContext routing, Function<Visit, Uni<View>> work) {
    return work.apply(visit(routing)).map(View::toResponse);
  }

  public Optional<String> session(Visit visit) {
    return visit.cookies().get(SESSION).map(JsonNode::asText);
  }

  public void keepSession(Visit visit, String token, Session session) {
    visit.cookies().take(PARTNER);
    visit
        .cookies()
        .keep(
            SESSION,
            TextNode.valueOf(token),
            Duration.ofSeconds(session.secondsLeft(clock.instant())));
  }

  public void forgetSession(Visit visit) {
    visit.cookies().take(SESSION);
  }

  /** The partner's policy that someone with no account here chose, when this CP asked. */
  public Optional<String> partner(Visit visit, String cp) {
    return visit
        .cookies()
        .get(PARTNER)
        .filter(choice -> choice.path("cp").asText().equals(cp))
        .map(choice -> choice.path("policy").asText());
  }

  public void keepPartner(Visit visit, String cp, String policy) {
    visit
        .cookies()
        .keep(PARTNER, Json.object().put("cp", cp).put("policy", policy), PARTNER_LIFETIME);
  }

  public void forgetPartner(Visit visit) {
    visit.cookies().take(PARTNER);
  }

  public void greet(Visit visit, Identity user) {
    String path = visit.routing().request().path();
    ArrayNode nav =
        visit
            .shared()
            .put("signedIn", user.name())
            .put("isAdmin", user.has(Role.ADMIN))
            .putArray("nav");
    TABS.stream()
        .filter(tab -> path.startsWith(HOME) && tab.audience().includes(user))
        .forEach(
            tab ->
                nav.addObject()
                    .put("label", tab.label())
                    .put("href", HOME + tab.page())
                    .put("current", path.startsWith(HOME + tab.page())));
  }

  public String homeOf(Identity user) {
    return HOME
        + TABS.stream()
            .filter(tab -> tab.audience().includes(user))
            .findFirst()
            .orElseThrow()
            .page();
  }

  /** The sign-in page, which leads back to the page that was asked for. */
  public View signInPage(Visit visit, ObjectNode model) {
    HttpServerRequest request = visit.routing().request();
    model.put("next", request.method().equals(HttpMethod.GET) ? request.uri() : "/");
    model.set(
        "directories",
        Json.strings(settings.directories().stream().map(DirectorySettings::source).toList()));
    ArrayNode providers = model.putArray("providers");
    settings
        .issuers()
        .forEach(
            issuer ->
                issuer
                    .client()
                    .ifPresent(
                        client ->
                            providers
                                .addObject()
                                .put("source", issuer.source())
                                .put("title", client.title())));
    return visit.page(401, "sign-in", model);
  }

  public View refusal(Visit visit, Problem problem) {
    if (problem.status() != 401) {
      return visit.problemPage(problem);
    }
    if (visit.routing().request().method().equals(HttpMethod.POST)) {
      visit.shared().put("error", "your session has ended, so nothing was changed; sign in again");
    }
    return signInPage(visit, Json.object());
  }

  /** A path on this service to go on to, so that no link can lead elsewhere through it. */
  public static String local(String next) {
    return next.length() <= 1024 && next.matches("/(?![/\\\\])[!-~]*") ? next : "/";
  }
}
