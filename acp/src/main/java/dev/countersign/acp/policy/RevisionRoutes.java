package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/** A policy's history. */
@Path("/policies")
public class RevisionRoutes {
  private final Policies policies;
  private final PolicyDocuments documents;
  private final PolicyEdits edits;

  RevisionRoutes(Policies policies, PolicyDocuments documents, PolicyEdits edits) {
    this.policies = policies;
    this.documents = documents;
    this.edits = edits;
  }

  @GET
  @Path("/{id}/revisions")
  @Admits(Audience.OWNERS)
  public Uni<Response> list(@PathParam("id") String id, RoutingContext routing) {
    return policies
        .head(Caller.of(routing).identity(), id)
        .chain(policies::revisions)
        .map(
            heads ->
                Answers.json(
                    200,
                    Json.object()
                        .set(
                            "revisions",
                            Json.array()
                                .addAll(heads.stream().map(RevisionRow.Head::toJson).toList()))));
  }

  @GET
  @Path("/{id}/revisions/{number}")
  @Admits(Audience.OWNERS)
  public Uni<Response> get(
      @PathParam("id") String id, @PathParam("number") String number, RoutingContext routing) {
    return policies
        .head(Caller.of(routing).identity(), id)
        .chain(
            policy ->
                policies.revision(
                    policy, number.matches("[0-9]{1,18}") ? Long.parseLong(number) : 0))
        .map(
            row ->
                Response.ok(row.document, "application/json; charset=utf-8")
                    .header("Cache-Control", "no-store")
                    .build());
  }

  /** Saves an earlier revision again, as the newest. */
  @POST
  @Path("/{id}/rollbacks")
  @Admits(Audience.OWNERS)
  public Uni<Response> rollBack(@PathParam("id") String id, RoutingContext routing) {
    Caller caller = Caller.of(routing);
    return policies
        .head(caller.identity(), id)
        .chain(
            policy ->
                JsonBody.read(routing.request(), 1024)
                    .chain(
                        body ->
                            policies.revision(
                                policy,
                                body.only("revision")
                                    .required("revision")
                                    .number(1, Long.MAX_VALUE)))
                    .chain(
                        old -> edits.restore(caller, policy, IfMatch.of(routing.request()), old)))
        .chain(saved -> documents.answer(200, saved.row(), saved.warnings()))
        .map(Response.ResponseBuilder::build);
  }
}
