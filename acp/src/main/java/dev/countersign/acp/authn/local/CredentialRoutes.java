package dev.countersign.acp.authn.local;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** A local user's API keys and one-time codes, for that user and for admins. */
@Path("/users")
public class CredentialRoutes {
  private static final int MAX_BYTES = 4096;

  @RegisterForReflection
  record KeyList(List<ApiKeyAnswer> keys) implements Answer {}

  @RegisterForReflection
  record TotpOffer(String secret, String uri) implements Answer {
    @Override
    public String toString() {
      return "a secret for one-time codes";
    }
  }

  private final ApiKeys keys;
  private final SecondFactors factors;

  CredentialRoutes(ApiKeys keys, SecondFactors factors) {
    this.keys = keys;
    this.factors = factors;
  }

  @POST
  @Path("/{name}/keys")
  @Admits(Audience.USERS)
  public Uni<Response> createKey(@PathParam("name") String name, RoutingContext routing) {
    String user = managedUser(name, routing);
    return JsonBody.read(routing.request(), MAX_BYTES)
        .chain(body -> keys.create(Caller.of(routing), user, body))
        .map(key -> Answers.json(201, key));
  }

  @GET
  @Path("/{name}/keys")
  @Admits(Audience.USERS)
  public Uni<Response> listKeys(@PathParam("name") String name, RoutingContext routing) {
    return keys.list(managedUser(name, routing))
        .map(rows -> new KeyList(rows.stream().map(ApiKeyRow::toAnswer).toList()))
        .map(list -> Answers.json(200, list));
  }

  @DELETE
  @Path("/{name}/keys/{key}")
  @Admits(Audience.USERS)
  public Uni<Response> revokeKey(
      @PathParam("name") String name, @PathParam("key") String id, RoutingContext routing) {
    return keys.revoke(Caller.of(routing), managedUser(name, routing), id)
        .replaceWith(Answers::noContent);
  }

  @POST
  @Path("/{name}/totp")
  @Admits(Audience.USERS)
  public Uni<Response> offerTotp(@PathParam("name") String name, RoutingContext routing) {
    String user = managedUser(name, routing);
    return factors
        .offer(user)
        .map(secret -> Answers.json(201, new TotpOffer(secret, factors.uriOf(user, secret))));
  }

  @PUT
  @Path("/{name}/totp")
  @Admits(Audience.USERS)
  public Uni<Response> confirmTotp(@PathParam("name") String name, RoutingContext routing) {
    String user = managedUser(name, routing);
    return JsonBody.read(routing.request(), MAX_BYTES)
        .chain(
            body ->
                factors.confirm(
                    Caller.of(routing), user, body.only("code").required("code").text(16)))
        .replaceWith(Answers::noContent);
  }

  @DELETE
  @Path("/{name}/totp")
  @Admits(Audience.USERS)
  public Uni<Response> removeTotp(@PathParam("name") String name, RoutingContext routing) {
    return factors
        .remove(Caller.of(routing), managedUser(name, routing))
        .replaceWith(Answers::noContent);
  }

  /** The named user, if the caller may manage that user's credentials. */
  private static String managedUser(String name, RoutingContext routing) {
    Identity caller = Caller.of(routing).identity();
    String user = Names.user(name);
    if (!caller.name().equals(user)) {
      Audience.ADMINS.check(caller);
    }
    // Otherwise a stolen key could make another, which would outlive its revocation.
    if (caller.method() == SignInMethod.API_KEY) {
      throw new Forbidden(
          "an API key cannot manage keys or one-time codes; sign in with a password");
    }
    return user;
  }
}
