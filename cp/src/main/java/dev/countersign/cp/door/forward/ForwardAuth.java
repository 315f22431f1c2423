package dev.countersign.cp.door.forward;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.GuardLookup;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answers;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.TrustedProxies;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides for a proxy whether it may pass a request on. */
@Singleton
class ForwardAuth {
  private final Access access;
  private final Callers callers;
  private final GuardLookup guards;
  private final Sites sites;
  private final TrustedProxies proxies = TrustedProxies.read(Environment.ofProcess());

  ForwardAuth(Access access, Callers callers, GuardLookup guards, CpSettings settings) {
    this.access = access;
    this.callers = callers;
    this.guards = guards;
    this.sites = new Sites(settings.sites());
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .serve(Site.CHECK_PATH, this::handle, ForwardAuth::refuse);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    if (!proxies.trusts(request.remoteAddress().hostAddress())) {
      throw new Forbidden("only a proxy in COUNTERSIGN_TRUSTED_PROXIES may ask");
    }
    AuthRequest check = AuthRequest.of(request);
    Site site = sites.find(check);
    Overrides.refuseHeaders(request.headers(), site, check.request());
    Optional<String> preflight = Optional.ofNullable(request.getHeader(Wire.PREFLIGHT_HEADER));
    OriginalRequest decided = preflight.map(check.request()::withMethod).orElse(check.request());
    List<Need> needs = SiteNeeds.of(site, decided, request.headers());
    return callers
        .identify(context, Credentials.from(request))
        .chain(caller -> decide(caller, site, needs))
        .invoke(Decision::orRefuse)
        .invoke(
            decision -> {
              if (preflight.isPresent()) {
                endPreflight(context.response());
              } else {
                admit(context.response(), (Decision.Permitted) decision);
              }
            });
  }

  private Uni<Decision> decide(Caller caller, Site site, List<Need> needs) {
    if (site.isSwift()) {
      return access.decide(caller, needs);
    }
    return guardedSlashVariants(needs)
        .map(variants -> Stream.concat(needs.stream(), variants.stream()).toList())
        .chain(all -> access.decide(caller, all));
  }

  /** Those of {@link SiteNeeds#slashVariants} that have a guard of their own for the operation. */
  private Uni<List<Need>> guardedSlashVariants(List<Need> needs) {
    List<Need> variants = SiteNeeds.slashVariants(needs);
    return guards
        .findAll(variants.stream().map(ForwardAuth::ownScope).distinct().toList())
        .map(found -> variants.stream().filter(need -> hasOwnGuard(need, found)).toList());
  }

  private static boolean hasOwnGuard(Need need, Map<Scope, Optional<Guard>> found) {
    return found
        .getOrDefault(ownScope(need), Optional.empty())
        .filter(guard -> guard.names(need.operation()))
        .isPresent();
  }

  private static Scope ownScope(Need need) {
    return new Scope(need.name().path());
  }

  private static void admit(HttpServerResponse response, Decision.Permitted decision) {
    List<Token> by = decision.by();
    boolean isPublic = decision.permit().caller().publicAccount().isPresent();
    response
        .putHeader(
            Wire.LEVEL_HEADER,
            by.isEmpty()
                ? (isPublic ? "public" : "owner")
                : by.stream()
                    .map(token -> Integer.toString(token.level()))
                    .collect(Collectors.joining(",")))
        .putHeader(
            "Countersign-Policy",
            by.isEmpty() ? "none" : by.stream().map(Token::policy).collect(Collectors.joining(",")))
        .putHeader("Cache-Control", "no-store")
        .end();
  }

  /** With a 200, the proxy would pass on a request whose own method nobody has checked. */
  private static void endPreflight(HttpServerResponse response) {
    Answers.send(
        response, new Problem(403, "the request would pass, but this is only a preflight"));
  }

  private static void refuse(RoutingContext context, Failure failure) {
    boolean isPreflight = context.request().headers().contains(Wire.PREFLIGHT_HEADER);
    Answers.send(context.response(), ForwardFailures.answerTo(failure, isPreflight));
  }
}
