package dev.countersign.cp.api;

import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.CpUsers;
import dev.countersign.cp.http.OperatorOnly;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;

/** The operator's routes for accounts and CP users. */
@Singleton
@OperatorOnly
@Path("/admin/accounts")
public class AccountResource {
  private static final int MAX_BODY_BYTES = 16 * 1024;

  private final Accounts accounts;
  private final CpUsers users;

  AccountResource(Accounts accounts, CpUsers users) {
    this.accounts = accounts;
    this.users = users;
  }

  @GET
  public Uni<Response> listAccounts(HttpServerRequest request) {
    return ok(accounts.list(Page.of(request)));
  }

  @GET
  @Path("{account}")
  public Uni<Response> account(@PathParam("account") String account) {
    return ok(accounts.describe(checked(account)));
  }

  @PUT
  @Path("{account}")
  public Uni<Response> setQuota(@PathParam("account") String account, HttpServerRequest request) {
    return ok(
        JsonBody.read(request, MAX_BODY_BYTES)
            .map(
                json ->
                    json.only("quota_bytes")
                        .optional("quota_bytes")
                        .map(bytes -> bytes.number(0, Long.MAX_VALUE)))
            .chain(bytes -> accounts.setQuota(checked(account), bytes)));
  }

  @GET
  @Path("{account}/users")
  public Uni<Response> listUsers(@PathParam("account") String account, HttpServerRequest request) {
    return ok(users.list(checked(account), Page.of(request)));
  }

  @GET
  @Path("{account}/users/{user}")
  public Uni<Response> user(@PathParam("account") String account, @PathParam("user") String user) {
    return ok(users.describe(checked(account), checked(user)));
  }

  @PUT
  @Path("{account}/users/{user}")
  public Uni<Response> putUser(
      @PathParam("account") String account,
      @PathParam("user") String user,
      HttpServerRequest request) {
    return JsonBody.read(request, MAX_BODY_BYTES)
        .chain(json -> users.put(checked(account), checked(user), json))
        .map(saved -> Answers.json(saved.created() ? 201 : 200, saved.user()));
  }

  @DELETE
  @Path("{account}/users/{user}")
  public Uni<Response> deleteUser(
      @PathParam("account") String account, @PathParam("user") String user) {
    return users.delete(checked(account), checked(user)).replaceWith(Answers::noContent);
  }

  private static Uni<Response> ok(Uni<? extends Answer> body) {
    return body.map(answer -> Answers.json(200, answer));
  }

  private static String checked(String name) {
    if (!Accounts.isName(name)) {
      throw new InvalidInputException(
          "an account's or a user's name has at most 256 letters, digits and _ . @ -, and starts with a letter, a digit or _");
    }
    return name;
  }
}
