package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/** Tries a policy on a user, and signs nothing. */
@Path("/policies")
public class TestRoutes {
  private static final int MAX_BYTES = 64 * 1024;

  private final Policies policies;
  private final PolicyTester tester;

  TestRoutes(Policies policies, PolicyTester tester) {
    this.policies = policies;
    this.tester = tester;
  }

  @POST
  @Path("/{id}/tests")
  @Admits(Audience.OWNERS)
  public Uni<Response> test(@PathParam("id") String id, RoutingContext routing) {
    Caller caller = Caller.of(routing);
    return policies
        .head(caller.identity(), id)
        .chain(
            head ->
                JsonBody.read(routing.request(), MAX_BYTES)
                    .chain(body -> tester.run(caller, head, body)))
        .map(result -> Answers.json(200, result));
  }
}
