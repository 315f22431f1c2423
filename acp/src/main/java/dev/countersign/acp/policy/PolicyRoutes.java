package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Page;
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
    return policies
        .list(user(routing), page)
        .map(heads -> page.toJson("policies", heads, PolicyHead::id, documents::summary))
        .map(json -> Answers.json(200, json));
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
        .map(
            found ->
                Answers.json(
                    200, Json.object().set(PolicyWarnings.MEMBER, PolicyWarnings.toJson(found))));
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
