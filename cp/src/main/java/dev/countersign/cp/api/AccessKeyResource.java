package dev.countersign.cp.api;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.http.Admits;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.key.AccessKey;
import dev.countersign.cp.key.AccessKeyListing;
import dev.countersign.cp.key.AccessKeyRequest;
import dev.countersign.cp.key.AccessKeys;
import dev.countersign.cp.key.NewKey;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;

/** Access keys, for programs that take only a key and a secret. */
@Singleton
@Path("/access-keys")
public class AccessKeyResource {
  private static final int MAX_BODY_BYTES = 16 * 1024;

  private final Access access;
  private final AccessKeys keys;

  AccessKeyResource(Access access, AccessKeys keys) {
    this.access = access;
    this.keys = keys;
  }

  @POST
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> create(HttpServerRequest request) {
    return access
        .identify(Credentials.from(request))
        .invoke(AccessKeys::requireTokenOrOwner)
        .chain(caller -> create(request, caller))
        .map(key -> Answers.json(201, key));
  }

  @GET
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> list(HttpServerRequest request) {
    return access
        .identify(Credentials.from(request).withoutGrant())
        .chain(caller -> list(request, caller))
        .map(listing -> Answers.json(200, listing));
  }

  @DELETE
  @Path("{id}")
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> delete(@PathParam("id") String id, HttpServerRequest request) {
    Credentials credentials = Credentials.from(request).withoutGrant();
    return Optional.ofNullable(request.getHeader("Authorization"))
        .flatMap(AccessKey.Pair::inBasic)
        .filter(pair -> pair.id().equals(id))
        .map(keys::deleteItself)
        .orElseGet(
            () ->
                access
                    .identify(credentials)
                    .chain(caller -> keys.delete(caller, credentials.tokens(), id)))
        .replaceWith(Answers::noContent);
  }

  private Uni<NewKey> create(HttpServerRequest request, Caller caller) {
    return OptionalBody.read(request, MAX_BODY_BYTES)
        .map(body -> AccessKeyRequest.of(Query.of(request).get("account"), body))
        .chain(wanted -> keys.create(caller, wanted));
  }

  private Uni<AccessKeyListing> list(HttpServerRequest request, Caller caller) {
    String account =
        Optional.of(Query.of(request).get("account"))
            .filter(named -> !named.isEmpty())
            .or(() -> caller.user().map(CpUser::account))
            .orElseThrow(() -> notAnOwner(caller));
    return access
        .require(caller, List.of(Need.ownership(account)))
        .chain(ownership -> keys.list(ownership, account, Page.of(request)));
  }

  private static RuntimeException notAnOwner(Caller caller) {
    String detail = "only an owner lists access keys";
    return caller.isAnonymous() ? Access.unauthorized(detail) : new Forbidden(detail);
  }
}
