package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Trying a policy as some user, and its revisions. */
@Browser
@Path("/console/policies")
public class PolicyReviewPages {
  /** Whom and what to suppose in a trial, as it was typed. */
  record TrialForm(String user, String groups, String time, String address, String cp) {
    static TrialForm read(Query form) {
      return new TrialForm(
          form.get("user"),
          form.get("groups"),
          form.get("time"),
          form.get("address"),
          form.get("cp"));
    }
  }

  /** A request about a policy that its caller may see. */
  private record PolicyRequest(
      WebExchange exchange, Caller caller, PolicyHead head, PolicyHeading heading) {}

  private final AcpSite site;
  private final Policies policies;
  private final PolicyUris uris;
  private final PolicyEdits edits;
  private final PolicyTester tester;

  PolicyReviewPages(
      AcpSite site, Policies policies, PolicyUris uris, PolicyEdits edits, PolicyTester tester) {
    this.site = site;
    this.policies = policies;
    this.uris = uris;
    this.edits = edits;
    this.tester = tester;
  }

  @GET
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> ask(@PathParam("id") String id, RoutingContext routing) {
    return about(id, routing, request -> trialPage(request, null));
  }

  @POST
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> run(@PathParam("id") String id, RoutingContext routing) {
    return about(id, routing, this::runTrial);
  }

  @GET
  @Path("/{id}/revisions")
  @Admits(Audience.OWNERS)
  public Uni<Response> revisions(@PathParam("id") String id, RoutingContext routing) {
    return about(id, routing, this::history);
  }

  @POST
  @Path("/{id}/revisions")
  @Admits(Audience.OWNERS)
  public Uni<Response> rollBack(@PathParam("id") String id, RoutingContext routing) {
    return about(id, routing, this::restore);
  }

  private Uni<Response> about(
      String id, RoutingContext routing, Function<PolicyRequest, Uni<? extends View>> page) {
    Caller caller = Caller.of(routing);
    return policies
        .head(caller.identity(), id)
        .map(
            head ->
                new PolicyRequest(
                    site.exchange(routing), caller, head, PolicyHeading.of(head, uris)))
        .chain(page)
        .map(View::toResponse);
  }

  private Uni<View> runTrial(PolicyRequest request) {
    return request.exchange().attempt(() -> test(request), failure -> trialPage(request, null));
  }

  private Uni<View> test(PolicyRequest request) {
    return tester
        .run(request.caller(), request.head(), JsonInput.of(questionIn(request.exchange())))
        .chain(result -> trialPage(request, result));
  }

  private static Uni<View> trialPage(PolicyRequest request, @Nullable TestResult result) {
    TrialForm typed = TrialForm.read(request.exchange().form());
    return Uni.createFrom()
        .item(request.exchange().page(Templates.trial(request.heading(), typed, result)));
  }

  private Uni<View> history(PolicyRequest request) {
    return Uni.combine()
        .all()
        .unis(
            revisionIn(request.exchange().query(), request.head()),
            policies.revisions(request.head()))
        .usingConcurrencyOf(1)
        .with(
            (shown, all) ->
                Templates.revisions(request.heading(), all, shown.revision, textOf(shown)))
        .map(request.exchange()::page);
  }

  private Uni<View> restore(PolicyRequest request) {
    Query form = request.exchange().form();
    return revisionIn(form, request.head())
        .chain(old -> edits.restore(request.caller(), request.head(), IfMatch.of(form), old))
        .map(saved -> Flash.ofNotice("Restored, as revision " + saved.row().revision + "."))
        .map(
            notice -> request.exchange().redirect(request.heading().href() + "/revisions", notice));
  }

  /** The revision that the query or the form names, and else the one in force. */
  private Uni<RevisionRow> revisionIn(Query fields, PolicyHead head) {
    String number = fields.get("number");
    return policies.revision(
        head, number.matches("[0-9]{1,18}") ? Long.parseLong(number) : head.revision());
  }

  private static @Nullable String textOf(RevisionRow revision) {
    return revision.document.length() > PolicyPages.MAX_SHOWN_CHARACTERS
        ? null
        : Json.parse(revision.document).toPrettyString();
  }

  private static ObjectNode questionIn(WebExchange exchange) {
    ObjectNode question = Json.object();
    Stream.of("user", "time", "address", "cp")
        .filter(field -> !exchange.form().get(field).isBlank())
        .forEach(field -> question.put(field, exchange.form().get(field).strip()));
    return exchange.lines("groups").isEmpty()
        ? question
        : question.set("groups", Json.strings(exchange.lines("groups")));
  }
}
