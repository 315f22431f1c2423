package dev.countersign.acp.authn.local;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.PasswordRule;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/**
 * A user changes its own password. That takes the current one, so a stolen session is not enough.
 */
@Path("/users")
public class PasswordRoutes {
  private final Users users;
  private final LocalSignIn signIn;

  PasswordRoutes(Users users, LocalSignIn signIn) {
    this.users = users;
    this.signIn = signIn;
  }

  @PUT
  @Path("/{name}/password")
  @Admits(Audience.USERS)
  public Uni<Response> change(@PathParam("name") String name, RoutingContext routing) {
    Caller caller = Caller.of(routing);
    if (!caller.identity().name().equals(Names.user(name))) {
      throw new Forbidden(
          "this changes one's own password; an admin sets another's with PUT /users/{name}");
    }
    return JsonBody.read(routing.request(), UserEdit.MAX_BYTES)
        .chain(body -> replacePassword(caller, caller.address(), body))
        .replaceWith(Answers::noContent);
  }

  private Uni<Void> replacePassword(Caller caller, String address, JsonInput body) {
    body.only("current_password", "password");
    String current = body.required("current_password").text(PasswordRule.MAX_LENGTH);
    String password = body.required("password").text(PasswordRule::check);
    return signIn
        .withPassword(address, caller.identity().name(), current)
        .map(proof -> proof.orElseThrow(() -> new Forbidden("current_password is wrong")))
        .chain(() -> users.changePassword(caller, password));
  }
}
