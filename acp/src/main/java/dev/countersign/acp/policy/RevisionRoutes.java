package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.List;

/** A policy's history. */
@Path("/policies")
public class RevisionRoutes {
  private static final int MAX_ROLLBACK_BYTES = 1024;

  @RegisterForReflection
  record Revision(long revision, String author, Instant saved) implements Answer {
    static Revision of(RevisionRow.Head head) {
      return new Revision(head.revision(), head.author(), head.savedAt());
    }
  }

  @RegisterForReflection
  record RevisionList(List<Revision> revisions) implements Answer {}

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
        .map(heads -> new RevisionList(heads.stream().map(Revision::of).toList()))
        .map(list -> Answers.json(200, list));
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
        .chain(policy -> restore(caller, policy, routing.request()))
        .chain(saved -> documents.answer(200, saved.row(), saved.warnings()))
        .map(Response.ResponseBuilder::build);
  }

  private Uni<PolicyEdits.Saved> restore(
      Caller caller, PolicyHead policy, HttpServerRequest request) {
    return JsonBody.read(request, MAX_ROLLBACK_BYTES)
        .map(body -> body.only("revision").required("revision").number(1, Long.MAX_VALUE))
        .chain(number -> policies.revision(policy, number))
        .chain(old -> edits.restore(caller, policy, IfMatch.of(request), old));
  }
}
