package dev.countersign.cp.door.webdav;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.key.AccessKey;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.BasicPassword;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;

/** The WebDAV front door: {@code /dav/ACCOUNT/}, in which each container is a folder. */
@Singleton
class DavRoutes {
  private static final String METHODS =
      "OPTIONS, GET, HEAD, PUT, DELETE, MKCOL, COPY, MOVE, PROPFIND, PROPPATCH, LOCK, UNLOCK";

  private final Callers callers;
  private final FileRequests files;
  private final TreeRequests trees;
  private final Propfind propfind;
  private final Proppatch proppatch;
  private final LockRequests locks;
  private final InstantSource clock;

  DavRoutes(
      Callers callers,
      FileRequests files,
      TreeRequests trees,
      Propfind propfind,
      Proppatch proppatch,
      LockRequests locks,
      InstantSource clock) {
    this.callers = callers;
    this.files = files;
    this.trees = trees;
    this.propfind = propfind;
    this.proppatch = proppatch;
    this.locks = locks;
    this.clock = clock;
  }

  static Problem notAllowed(String detail) {
    return new Problem(405, detail).withHeader("Allow", METHODS);
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .serve(DavPaths.PREFIX, this::handle, DavRoutes::refuse);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    context.response().putHeader("Date", Timestamps.httpDate(clock.instant()));
    if (request.method().equals(HttpMethod.OPTIONS)) {
      context
          .response()
          .putHeader("DAV", "1, 2")
          .putHeader("MS-Author-Via", "DAV")
          .putHeader("Allow", METHODS)
          .end();
      return Uni.createFrom().voidItem();
    }
    Name name = DavPaths.parse(request.path());
    return AccessKey.Pair.inBasic(requireNonNullElse(request.getHeader("Authorization"), ""))
        .map(pair -> callers.identify(context, pair))
        .orElseGet(() -> callers.identify(context, credentials(request)))
        .chain(caller -> dispatch(new DavRequest(context, name, caller)));
  }

  private Uni<?> dispatch(DavRequest request) {
    return switch (request.http().method().name()) {
      case "GET", "HEAD" -> files.get(request);
      case "PUT" ->
          files
              .put(request)
              .onFailure(NoSuchContainer.class)
              .transform(any -> ResourceResolver.noParent());
      case "MKCOL" -> trees.makeFolder(request);
      case "DELETE" -> trees.delete(request);
      case "COPY" -> trees.copy(request);
      case "MOVE" -> trees.move(request);
      case "PROPFIND" -> propfind.handle(request);
      case "PROPPATCH" -> proppatch.handle(request);
      case "LOCK" -> locks.lock(request);
      case "UNLOCK" -> locks.unlock(request);
      default -> throw notAllowed("WebDAV has no such method");
    };
  }

  /** Unless it is an access key's, the Basic password is what {@code X-Auth-Token} would hold. */
  private static Credentials credentials(HttpServerRequest request) {
    return BasicPassword.in(requireNonNullElse(request.getHeader("Authorization"), ""))
        .map(
            password ->
                Credentials.ofList(
                    ClientAddress.of(request),
                    "the password",
                    password,
                    GrantFields.from(request.headers())))
        .orElseGet(() -> Credentials.from(request));
  }

  private static void refuse(RoutingContext context, Failure failure) {
    Answers.send(context.response(), DavFailures.answerTo(failure));
  }
}
