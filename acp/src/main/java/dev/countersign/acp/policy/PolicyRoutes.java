package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Page;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** An owner's routes for its policies. An admin may use them on all. */
@Path("/policies")
public class PolicyRoutes {
  @RegisterForReflection
  record WarningList(List<Warning> warnings) implements Answer {}

  private final Policies policies;
  private final PolicyDocuments documents;
  private final PolicyEdits edits;
  private final PolicyWarnings warnings;
  private final PolicyUris uris;

  PolicyRoutes(
      Policies policies,
      PolicyDocuments documents,
      PolicyEdits edits,
      PolicyWarnings warnings,
      PolicyUris uris) {
    this.policies = policies;
    this.documents = documents;
    this.edits = edits;
    this.warnings = warnings;
    this.uris = uris;
  }

  @POST
  @Admits(Audience.OWNERS)
  public Uni<Response> create(RoutingContext routing) {
    return documents
        .readNew(routing.request())
        .chain(draft -> edits.create(Caller.of(routing), draft))
        .chain(this::created);
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> list(RoutingContext routing) {
    Page page = Page.of(routing.request());
    return policies.list(user(routing), page).map(heads -> Answers.json(200, listOf(page, heads)));
  }

  @GET
  @Path("/{id}")
  @Admits(Audience.OWNERS)
  public Uni<Response> get(@PathParam("id") String id, RoutingContext routing) {
    return policies.head(user(routing), id).chain(policies::get).chain(row -> ok(row, List.of()));
  }

  @GET
  @Path("/{id}/warnings")
  @Admits(Audience.OWNERS)
  public Uni<Response> warnings(@PathParam("id") String id, RoutingContext routing) {
    return policies
        .head(user(routing), id)
        .chain(policies::get)
        .chain(row -> warnings.of(user(routing), row.document))
        .map(found -> Answers.json(200, new WarningList(Warning.allOf(found))));
  }

  @PUT
  @Path("/{id}")
  @Admits(Audience.OWNERS)
  public Uni<Response> replace(@PathParam("id") String id, RoutingContext routing) {
    return policies
        .head(user(routing), id)
        .chain(policy -> edit(Caller.of(routing), policy, routing.request()))
        .chain(saved -> ok(saved.row(), saved.warnings()));
  }

  @DELETE
  @Path("/{id}")
  @Admits(Audience.OWNERS)
  public Uni<Response> delete(@PathParam("id") String id, RoutingContext routing) {
    return policies
        .head(user(routing), id)
        .chain(policy -> policies.delete(Caller.of(routing), policy, IfMatch.of(routing.request())))
        .replaceWith(Answers::noContent);
  }

  private PolicySummary.Listing listOf(Page page, List<PolicyHead> heads) {
    return new PolicySummary.Listing(
        page.entries(heads, head -> PolicySummary.of(head, uris, List.of())),
        page.next(heads, PolicyHead::id));
  }

  private Uni<PolicyEdits.Saved> edit(Caller caller, PolicyHead policy, HttpServerRequest request) {
    return documents
        .readEdit(request, policy)
        .chain(draft -> edits.replace(caller, policy, IfMatch.of(request), draft));
  }

  private Uni<Response> created(PolicyEdits.Saved saved) {
    return documents
        .answer(201, saved.row(), saved.warnings())
        .map(it -> it.header("Location", uris.of(saved.row().id)).build());
  }

  private Uni<Response> ok(PolicyRow row, List<Finding> found) {
    return documents.answer(200, row, found).map(Response.ResponseBuilder::build);
  }

  private static Identity user(RoutingContext routing) {
    return Caller.of(routing).identity();
  }
}
