package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.http.Query;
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
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Trying a policy as some user, and its revisions. */
@Browser
@Path("/console/policies")
public class PolicyReviewPages {
  private final Console console;
  private final Policies policies;
  private final PolicyDocuments documents;
  private final PolicyEdits edits;
  private final PolicyTester tester;

  PolicyReviewPages(
      Console console,
      Policies policies,
      PolicyDocuments documents,
      PolicyEdits edits,
      PolicyTester tester) {
    this.console = console;
    this.policies = policies;
    this.documents = documents;
    this.edits = edits;
    this.tester = tester;
  }

  @GET
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> ask(@PathParam("id") String id, RoutingContext routing) {
    return about(id, routing, this::emptyTrial);
  }

  @POST
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> run(@PathParam("id") String id, RoutingContext routing) {
    return about(
        id,
        routing,
        (visit, head) ->
            visit.attempt(
                () -> trial(Caller.of(routing), visit, head), () -> emptyTrial(visit, head)));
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
    return about(
        id,
        routing,
        (visit, head) ->
            policies
                .revision(head, numberIn(visit.form(), head))
                .chain(
                    old -> edits.restore(Caller.of(routing), head, IfMatch.of(visit.form()), old))
                .map(
                    saved ->
                        visit.redirect(
                            PolicyPages.href(id) + "/revisions",
                            "notice",
                            "Restored, as revision " + saved.row().revision + ".")));
  }

  private Uni<Response> about(
      String id, RoutingContext routing, BiFunction<Visit, PolicyHead, Uni<View>> page) {
    return console.answer(
        routing,
        visit ->
            policies
                .head(Caller.of(routing).identity(), id)
                .chain(head -> page.apply(visit, head)));
  }

  private Uni<View> emptyTrial(Visit visit, PolicyHead head) {
    return Uni.createFrom().item(visit.page("trial", documents.heading(head)));
  }

  private Uni<View> trial(Caller caller, Visit visit, PolicyHead head) {
    return tester
        .run(caller, head, JsonInput.of(questionIn(visit)))
        .map(AnswerJson::of)
        .map(
            ruling -> ruling.put("reason", Formats.countingFromOne(ruling.path("reason").asText())))
        .map(ruling -> visit.page("trial", documents.heading(head).set("ruling", ruling)));
  }

  private Uni<View> history(Visit visit, PolicyHead head) {
    return policies
        .revision(head, numberIn(visit.query(), head))
        .map(
            shown ->
                documents.heading(head).put("shown", shown.revision).put("text", textOf(shown)))
        .call(
            model ->
                policies
                    .revisions(head)
                    .invoke(
                        heads ->
                            model
                                .putArray("revisions")
                                .addAll(
                                    AnswerJson.arrayOf(
                                        heads.stream().map(RevisionRoutes.Revision::of).toList()))))
        .map(model -> visit.page("revisions", model));
  }

  private static @Nullable String textOf(RevisionRow revision) {
    return revision.document.length() > PolicyPages.MAX_SHOWN_CHARACTERS
        ? null
        : Json.parse(revision.document).toPrettyString();
  }

  private static long numberIn(Query query, PolicyHead head) {
    return query.get("number").matches("[0-9]{1,18}")
        ? Long.parseLong(query.get("number"))
        : head.revision();
  }

  private static ObjectNode questionIn(Visit visit) {
    ObjectNode question = Json.object();
    Stream.of("user", "time", "address", "cp")
        .filter(field -> !visit.form().get(field).isBlank())
        .forEach(field -> question.put(field, visit.form().get(field).strip()));
    return visit.lines("groups").isEmpty()
        ? question
        : question.set("groups", Json.strings(visit.lines("groups")));
  }
}
