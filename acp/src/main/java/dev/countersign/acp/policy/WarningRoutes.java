package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Map;

/** The caller's stored policies that seem to hold a slip. */
@Path("/policy-warnings")
public class WarningRoutes {
  private final Policies policies;
  private final PolicyDocuments documents;
  private final PolicyWarnings warnings;

  WarningRoutes(Policies policies, PolicyDocuments documents, PolicyWarnings warnings) {
    this.policies = policies;
    this.documents = documents;
    this.warnings = warnings;
  }

  /** The limit counts the policies that are looked at, so a page may be empty and have a next. */
  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> list(RoutingContext routing) {
    Identity user = Caller.of(routing).identity();
    Page page = Page.of(routing.request());
    return policies
        .list(user, page)
        .chain(heads -> warnings.ofEach(user, heads).map(found -> suspects(page, heads, found)))
        .map(json -> Answers.json(200, json));
  }

  private ObjectNode suspects(Page page, List<PolicyHead> heads, Map<String, List<Finding>> found) {
    ObjectNode json =
        page.toJson(
            "policies",
            heads,
            PolicyHead::id,
            head ->
                PolicyWarnings.added(
                    documents.summary(head), found.getOrDefault(head.id(), List.of())));
    json.withArray("policies").removeIf(policy -> !policy.has(PolicyWarnings.MEMBER));
    return json;
  }
}
