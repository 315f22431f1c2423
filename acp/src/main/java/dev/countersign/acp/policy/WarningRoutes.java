package dev.countersign.acp.policy;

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

/** The caller's stored policies that seem to hold a mistake. */
@Path("/policy-warnings")
public class WarningRoutes {
  private final Policies policies;
  private final PolicyUris uris;
  private final PolicyWarnings warnings;

  WarningRoutes(Policies policies, PolicyUris uris, PolicyWarnings warnings) {
    this.policies = policies;
    this.uris = uris;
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
        .chain(heads -> warnings.ofEach(user, heads).map(found -> withWarnings(page, heads, found)))
        .map(list -> Answers.json(200, list));
  }

  private PolicySummary.Listing withWarnings(
      Page page, List<PolicyHead> heads, Map<String, List<Finding>> found) {
    List<PolicySummary> all =
        page.entries(
            heads, head -> PolicySummary.of(head, uris, found.getOrDefault(head.id(), List.of())));
    return new PolicySummary.Listing(
        all.stream().filter(policy -> !policy.warnings().isEmpty()).toList(),
        page.next(heads, PolicyHead::id));
  }
}
