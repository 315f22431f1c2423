package dev.countersign.cp.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.Meter;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import org.jboss.logging.Logger;

/** The Swift front door: {@code /v1/...}. */
@Singleton
public class SwiftRoutes {
  private static final Logger LOG = Logger.getLogger(SwiftRoutes.class);
  private static final String PREFIX = "/v1/";

  private final Access access;
  private final Meter meter;
  private final Cors cors;
  private final AccountRequests accounts;
  private final ContainerRequests containers;
  private final ObjectRequests objects;

  SwiftRoutes(
      Access access,
      Meter meter,
      Cors cors,
      AccountRequests accounts,
      ContainerRequests containers,
      ObjectRequests objects) {
    this.access = access;
    this.meter = meter;
    this.cors = cors;
    this.accounts = accounts;
    this.containers = containers;
    this.objects = objects;
  }

  void register(@Observes Router router) {
    RawRoutes.serve(router, PREFIX, this::handle);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    stamp(context);
    Name name = Name.parse(Name.decode(request.path().substring(PREFIX.length())));
    if (request.method().equals(HttpMethod.OPTIONS)) {
      return cors.preflight(request, name);
    }
    Query query = Query.of(request);
    EncodedHeaders.decode(request.headers());
    Unsupported.refuse(request, query);
    return cors.allowOrigin(context, name)
        .chain(() -> access.identify(Credentials.from(request)))
        .invoke(caller -> caller.user().ifPresent(user -> bill(context, user)))
        .chain(caller -> dispatch(new Exchange(context, name, query, caller)));
  }

  private Uni<?> dispatch(Exchange exchange) {
    if (exchange.name().isAccount()) {
      return accounts.handle(exchange);
    }
    return exchange.name().isContainer() ? containers.handle(exchange) : objects.handle(exchange);
  }

  private static void stamp(RoutingContext context) {
    HexFormat hex = HexFormat.of();
    long now = System.currentTimeMillis() / 1000;
    Random random = ThreadLocalRandom.current();
    String id =
        "tx"
            + hex.toHexDigits(random.nextLong())
            + hex.toHexDigits(random.nextInt()).substring(3)
            + "-"
            + hex.toHexDigits(now).substring(6);
    context
        .response()
        .putHeader("X-Trans-Id", id)
        .putHeader("X-Openstack-Request-Id", id)
        .putHeader("Date", Timestamps.http(Instant.ofEpochSecond(now)));
    if (LOG.isDebugEnabled()) {
      // The path alone: a query may hold the signature of a temporary URL.
      HttpServerRequest request = context.request();
      context.addEndHandler(
          ended ->
              LOG.debugf(
                  "%s %s %s %d",
                  id,
                  request.method(),
                  Text.abridged(request.path()),
                  context.response().getStatusCode()));
    }
  }

  private void bill(RoutingContext context, CpUser user) {
    context.addEndHandler(
        ended ->
            meter.count(user, context.request().bytesRead(), context.response().bytesWritten()));
  }
}
