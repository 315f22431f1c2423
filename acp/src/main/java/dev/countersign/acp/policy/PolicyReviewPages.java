package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.Formats;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.stream.Stream;

/** Trying a policy as some user, and its revisions. */
@Browser
@Path("/console/policies")
public class PolicyReviewPages {
  private final Console console;
  private final Policies policies;
  private final PolicyDocuments documents;
  private final Trials trials;

  PolicyReviewPages(Console console, Policies policies, PolicyDocuments documents, Trials trials) {
    this.console = console;
    this.policies = policies;
    this.documents = documents;
    this.trials = trials;
  }

  @GET
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> ask(@PathParam("id") String id, RoutingContext routing) {
    return console.answer(
        routing,
        visit -> head(id, routing).map(head -> visit.page("trial", documents.heading(head))));
  }

  @POST
  @Path("/{id}/trial")
  @Admits(Audience.OWNERS)
  public Uni<Response> run(@PathParam("id") String id, RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            head(id, routing)
                .chain(
                    head ->
                        visit.attempt(
                            () ->
                                trials
                                    .run(Caller.of(routing), head, JsonInput.of(questionIn(visit)))
                                    .map(
                                        ruling ->
                                            visit.page(
                                                "trial",
                                                documents
                                                    .heading(head)
                                                    .set(
                                                        "ruling",
                                                        ruling.put(
                                                            "reason",
                                                            Formats.countingFromOne(
                                                                ruling.path("reason").asText()))))),
                            () ->
                                Uni.createFrom()
                                    .item(visit.page("trial", documents.heading(head))))));
  }

  @GET
  @Path("/{id}/revisions")
  @Admits(Audience.OWNERS)
  public Uni<Response> revisions(@PathParam("id") String id, RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            head(id, routing)
                .chain(
                    head ->
                        policies
                            .revision(head, numberIn(visit.query(), head))
                            .chain(
                                shown ->
                                    policies
                                        .revisions(head)
                                        .map(
                                            heads -> {
                                              ObjectNode model =
                                                  documents
                                                      .heading(head)
                                                      .put("shown", shown.revision)
                                                      .put(
                                                          "text",
                                                          shown.document.length()
                                                                  > PolicyPages.MAX_SHOWN_CHARACTERS
                                                              ? null
                                                              : Json.parse(shown.document)
                                                                  .toPrettyString());
                                              return visit.page(
                                                  "revisions",
                                                  model.set(
                                                      "revisions",
                                                      Json.array()
                                                          .addAll(
                                                              heads.stream()
                                                                  .map(RevisionRow.Head::toJson)
                                                                  .toList())));
                                            }))));
  }

  @POST
  @Path("/{id}/revisions")
  @Admits(Audience.OWNERS)
  public Uni<Response> rollBack(@PathParam("id") String id, RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            head(id, routing)
                .chain(
                    head ->
                        policies
                            .revision(head, numberIn(visit.form(), head))
                            .chain(
                                old ->
                                    documents
                                        .readStored(old.document)
                                        .chain(
                                            draft ->
                                                policies.replace(
                                                    Caller.of(routing),
                                                    head,
                                                    IfMatch.of(visit.form()),
                                                    draft,
                                                    "back to revision " + old.revision))))
                .map(
                    row ->
                        visit.redirect(
                            PolicyPages.href(id) + "/revisions",
                            "notice",
                            "Restored, as revision " + row.revision + ".")));
  }

  private Uni<PolicyHead> head(String id, RoutingContext routing) {
    return policies.head(Caller.of(routing).identity(), id);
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
