package dev.countersign.cp.api;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.objects.GuardReview;
import dev.countersign.protocol.Guard;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;

/**
 * {@code /guards/...}. It reads the raw path, so that a guard gets the name that its object has.
 */
@Singleton
public class GuardRoutes {
  private static final String PREFIX = "/guards/";
  private static final String HOW_TO_INSIST =
      "If it is right, insist with --exact, or ?exact in the URL";
  private static final int MAX_BODY_BYTES = 128 * 1024;

  private final Access access;
  private final GuardTable guards;
  private final GuardReview review;

  GuardRoutes(Access access, GuardTable guards, GuardReview review) {
    this.access = access;
    this.guards = guards;
    this.review = review;
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router).serve(PREFIX, this::handle);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    Name name = Name.parse(Name.decode(request.path().substring(PREFIX.length())));
    return access
        .identify(Credentials.from(request).withoutGrant())
        .chain(caller -> access.require(caller, List.of(Need.ownership(name.account()))))
        .chain(ownership -> dispatch(request, ownership, name));
  }

  private Uni<?> dispatch(HttpServerRequest request, Permit ownership, Name name) {
    HttpServerResponse response = request.response();
    Scope scope = Scope.of(name);
    return switch (request.method().name()) {
      case "GET", "HEAD" -> get(request, ownership, name);
      case "PUT" ->
          JsonBody.read(request, MAX_BODY_BYTES)
              .map(Guard::fromJson)
              .call(
                  guard ->
                      Query.of(request).has("exact")
                          ? Uni.createFrom().voidItem()
                          : review.check(ownership.caller(), name, guard, HOW_TO_INSIST))
              .chain(guard -> put(response, ownership, scope, guard));
      case "DELETE" ->
          guards.delete(ownership, scope).invoke(existed -> answerDelete(response, existed));
      default -> throw Problems.ofStatus(405).withHeader("Allow", "GET, HEAD, PUT, DELETE");
    };
  }

  private Uni<?> get(HttpServerRequest request, Permit ownership, Name name) {
    if (name.isAccount() && Query.of(request).has("list")) {
      return guards
          .list(ownership, name.account(), Page.of(request))
          .invoke(listing -> Answers.send(request.response(), 200, listing));
    }
    return guards
        .get(ownership, Scope.of(name))
        .map(found -> found.orElseThrow(GuardRoutes::noGuard))
        .invoke(guard -> Answers.send(request.response(), 200, guard.toJson()));
  }

  private Uni<?> put(HttpServerResponse response, Permit ownership, Scope scope, Guard guard) {
    return guards
        .put(ownership, scope, guard)
        .invoke(created -> Answers.send(response, created ? 201 : 200, guard.toJson()));
  }

  private static void answerDelete(HttpServerResponse response, boolean existed) {
    if (!existed) {
      throw noGuard();
    }
    response.setStatusCode(204).end();
  }

  private static NotFound noGuard() {
    return new NotFound("this name has no guard of its own");
  }
}
