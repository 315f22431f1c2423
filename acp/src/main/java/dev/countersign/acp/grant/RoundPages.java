package dev.countersign.acp.grant;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.Optional;

/** A round's one page, which is in turn the sign-in, the consent, the denial, or the way onward. */
@Browser
@Path("/rounds/{id}")
public class RoundPages {
  private final Console console;
  private final ParsedPolicies policies;
  private final Consents consents;
  private final Grants grants;
  private final PartnerRounds partners;

  RoundPages(
      Console console,
      ParsedPolicies policies,
      Consents consents,
      Grants grants,
      PartnerRounds partners) {
    this.console = console;
    this.policies = policies;
    this.consents = consents;
    this.grants = grants;
    this.partners = partners;
  }

  @GET
  @Admits(Audience.ANYONE)
  public Uni<Response> show(@PathParam("id") String id, RoutingContext routing) {
    Visit visit = console.visit(routing);
    Round round = new Round(visit, id);
    BrowserGrantRequest asking = BrowserGrantRequest.fromJson(round.state());
    return policies
        .find(asking.policyId())
        .chain(
            policy -> {
              ObjectNode model =
                  Json.object()
                      .put("origin", asking.origin())
                      .put("cp", asking.cp())
                      .put("round", round.path());
              ArrayNode choices = model.putArray("partners");
              policy.ifPresent(
                  found ->
                      found
                          .policy()
                          .partners()
                          .keySet()
                          .forEach(
                              uri ->
                                  choices
                                      .addObject()
                                      .put("policy", uri)
                                      .put("origin", Urls.origin(URI.create(uri)))));
              return Uni.createFrom()
                  .deferred(
                      () ->
                          policy
                              .flatMap(found -> partners.proceed(visit, round, asking, found))
                              .orElseGet(() -> asOwnUser(visit, round, asking, model)))
                  .onFailure(Forbidden.class)
                  .recoverWithUni(
                      () -> {
                        console.forgetPartner(visit);
                        return policies
                            .contactOf(policy, Caller.ifAny(routing).isPresent())
                            .map(
                                contact ->
                                    visit.page(
                                        403, "denied", model.put("contact", contact.orElse(null))));
                      });
            })
        .map(View::toResponse);
  }

  @POST
  @Admits(Audience.ANYONE)
  public Uni<Response> choose(@PathParam("id") String id, RoutingContext routing) {
    Visit visit = console.visit(routing);
    Round round = new Round(visit, id);
    BrowserGrantRequest asking = BrowserGrantRequest.fromJson(round.state());
    Response again = View.redirect(round.path()).toResponse();
    if (visit.form().has("allow")) {
      return Caller.ifAny(routing)
          .map(caller -> consents.give(caller, asking).replaceWith(again))
          .orElseGet(() -> Uni.createFrom().item(again));
    }
    if (visit.form().has("partner")) {
      partners.choose(visit, round, asking, visit.form().get("partner"));
      return Uni.createFrom().item(again);
    }
    round.end();
    return Uni.createFrom()
        .item(
            Round.giveBack(visit, asking.origin(), asking.state(), Optional.empty()).toResponse());
  }

  private Uni<View> asOwnUser(
      Visit visit, Round round, BrowserGrantRequest asking, ObjectNode model) {
    Optional<Caller> caller = Caller.ifAny(visit.routing());
    if (caller.isEmpty()) {
      return Uni.createFrom().item(console.signInPage(visit, model));
    }
    return consents
        .has(caller.get(), asking)
        .chain(
            agreed ->
                !agreed
                    ? Uni.createFrom().item(visit.page("consent", model))
                    : grants
                        .toUser(asking.policyId(), caller.get(), asking.request())
                        .invoke(round::end)
                        .map(
                            grant ->
                                Round.giveBack(
                                    visit, asking.origin(), asking.state(), Optional.of(grant))));
  }
}
