package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/** Messages 3 and 4. */
@Path("/policies")
public class GrantRoutes {
  private static final int MAX_BYTES = 16 * 1024;

  private final Grants grants;

  GrantRoutes(Grants grants) {
    this.grants = grants;
  }

  @POST
  @Path("/{id}/grants")
  @Admits(Audience.USERS)
  public Uni<Response> grant(@PathParam("id") String id, RoutingContext routing) {
    return JsonBody.read(routing.request(), MAX_BYTES)
        .map(GrantRequest::fromJson)
        .chain(request -> grants.issue(id, Caller.of(routing).identity(), request))
        .map(grant -> Answers.json(200, grant.toJson()));
  }
}
