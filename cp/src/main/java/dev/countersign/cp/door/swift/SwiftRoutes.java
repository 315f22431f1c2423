package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.door.EncodedHeaders;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.RequestIds;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;

/** The Swift front door: {@code /v1/...}. */
@Singleton
public class SwiftRoutes {

  private static final String PREFIX = "/v1/";

  private final Callers callers;
  private final Cors cors;
  private final AccountRequests accounts;
  private final ContainerRequests containers;
  private final ObjectRequests objects;
  private final InstantSource clock;

  SwiftRoutes(
      Callers callers,
      Cors cors,
      AccountRequests accounts,
      ContainerRequests containers,
      ObjectRequests objects,
      InstantSource clock) {
    this.callers = callers;
    this.cors = cors;
    this.accounts = accounts;
    this.containers = containers;
    this.objects = objects;
    this.clock = clock;
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router).serve(PREFIX, this::handle);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    putCommonHeaders(request);
    Name name = Name.parse(Name.decode(request.path().substring(PREFIX.length())));
    if (request.method().equals(HttpMethod.OPTIONS)) {
      return cors.preflight(request, name);
    }
    Query query = Markers.parse(request.query());
    EncodedHeaders.decode(request.headers());
    UnsupportedFeatures.refuse(request, query);
    return cors.allowOrigin(context, name)
        .chain(() -> callers.identify(context, Credentials.from(request)))
        .chain(caller -> dispatch(new SwiftRequest(context, name, query, caller)));
  }

  private Uni<?> dispatch(SwiftRequest request) {
    if (request.name().isAccount()) {
      return accounts.handle(request);
    }
    return request.name().isContainer() ? containers.handle(request) : objects.handle(request);
  }

  private void putCommonHeaders(HttpServerRequest request) {
    String id = RequestIds.of(request);
    request
        .response()
        .putHeader("X-Trans-Id", id)
        .putHeader("X-Openstack-Request-Id", id)
        .putHeader("Date", Timestamps.httpDate(clock.instant()));
  }
}
