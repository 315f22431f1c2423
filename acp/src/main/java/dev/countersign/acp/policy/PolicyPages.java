package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.Page;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import dev.countersign.service.web.Formats;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;

/** The list of policies, and the rule editor. */
@Browser
@Path("/console/policies")
public class PolicyPages {
  /** Encoded as a form, a longer text might pass the limit for forms. */
  static final int MAX_SHOWN_CHARACTERS = 100_000;

  private static final String NEW = "new";

  private final Console console;
  private final Policies policies;
  private final PolicyDocuments documents;
  private final PolicyEdits edits;
  private final PolicyWarnings warnings;
  private final String keys;

  PolicyPages(
      Console console,
      Policies policies,
      PolicyDocuments documents,
      PolicyEdits edits,
      PolicyWarnings warnings,
      AcpSettings settings) {
    this.console = console;
    this.policies = policies;
    this.documents = documents;
    this.edits = edits;
    this.warnings = warnings;
    this.keys =
        Json.array()
            .addAll(settings.publicKeys().stream().map(VerifyingKey::toJwk).toList())
            .toString();
  }

  static String href(String id) {
    return "/console/policies/" + id;
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> list(RoutingContext routing) {
    Page page = Page.of(routing.request());
    return console.answer(
        routing,
        visit -> policies.list(user(visit), page).chain(heads -> listOf(visit, page, heads)));
  }

  @GET
  @Path("/{id}")
  @Admits(Audience.OWNERS)
  public Uni<Response> show(@PathParam("id") String id, RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            id.equals(NEW)
                ? editor(visit, Optional.empty(), PolicyForm.blank())
                : policies
                    .head(user(visit), id)
                    .chain(policies::get)
                    .chain(row -> stored(visit, row)));
  }

  @POST
  @Path("/{id}")
  @Admits(Audience.OWNERS)
  public Uni<Response> change(@PathParam("id") String id, RoutingContext routing) {
    Visit visit = console.visit(routing);
    Uni<Optional<PolicyHead>> found =
        id.equals(NEW)
            ? Uni.createFrom().item(Optional.empty())
            : policies.head(Caller.of(routing).identity(), id).map(Optional::of);
    return found
        .chain(
            head -> {
              if (head.isPresent() && visit.form().get("do").equals("delete")) {
                return policies
                    .delete(Caller.of(routing), head.get(), IfMatch.of(visit.form()))
                    .map(
                        done ->
                            visit.redirect(
                                "/console/policies", "notice", "The policy is deleted."));
              }
              ObjectNode document = PolicyForm.read(visit);
              return visit.form().get("do").equals("save")
                  ? visit.attempt(
                      () -> save(visit, head, document), () -> editor(visit, head, document))
                  : editor(visit, head, document);
            })
        .map(View::toResponse);
  }

  private Uni<View> listOf(Visit visit, Page page, List<PolicyHead> heads) {
    return warnings
        .ofEach(user(visit), heads)
        .map(
            found ->
                page.toJson(
                    "policies",
                    heads,
                    PolicyHead::id,
                    head ->
                        PolicyDocuments.withWarnings(
                            documents.heading(head), found.getOrDefault(head.id(), List.of()))))
        .map(model -> visit.page("policies", model));
  }

  private Uni<View> stored(Visit visit, PolicyRow row) {
    return warnings
        .of(user(visit), row.document)
        .invoke(found -> note(visit, found))
        .chain(
            () ->
                row.document.length() > MAX_SHOWN_CHARACTERS
                    ? Uni.createFrom()
                        .item(
                            visit.page(
                                "policy",
                                documents
                                    .heading(row.head())
                                    .put("jwks", keys)
                                    .put("tooLarge", true)))
                    : editor(visit, Optional.of(row.head()), Json.parse(row.document)));
  }

  private static void note(Visit visit, List<Finding> findings) {
    for (Finding finding : findings) {
      visit
          .shared()
          .withArray(Warning.MEMBER)
          .addObject()
          .put("text", Formats.countingFromOne(finding.detail().replaceFirst("]\\.", "], ")))
          .put("serious", finding.serious());
    }
  }

  private static Identity user(Visit visit) {
    return Caller.of(visit.routing()).identity();
  }

  private Uni<View> save(Visit visit, Optional<PolicyHead> head, ObjectNode document) {
    Caller caller = Caller.of(visit.routing());
    return documents
        .readStored(document.toString())
        .chain(
            draft ->
                head.isEmpty()
                    ? edits.create(caller, draft)
                    : edits.replace(caller, head.get(), IfMatch.of(visit.form()), draft))
        .onFailure(SeriousFindings.class)
        .invoke(refusal -> note(visit, refusal.findings()))
        .onFailure(PreconditionFailed.class)
        .transform(
            stale ->
                new PreconditionFailed(
                    "someone has changed this policy since you opened it; your text is still here, but to save it you must open the policy again"))
        .map(PolicyEdits.Saved::row)
        .map(
            row ->
                visit.redirect(
                    href(row.id),
                    "notice",
                    "Saved as revision " + row.revision + ". It decides from the next grant on."));
  }

  private Uni<View> editor(Visit visit, Optional<PolicyHead> head, JsonNode document) {
    String error = visit.shared().path("error").asText();
    if (error.startsWith("rules[")) {
      visit
          .shared()
          .put(
              "error",
              "nothing was saved; see "
                  + Formats.countingFromOne(error.substring(0, error.indexOf(']') + 1)));
    }
    ObjectNode model =
        head.map(documents::heading)
            .orElseGet(() -> Json.object().put("href", href(NEW)))
            .put("jwks", keys);
    return Uni.createFrom()
        .item(visit.page("policy", model.set("draft", PolicyForm.toModel(document, error))));
  }
}
