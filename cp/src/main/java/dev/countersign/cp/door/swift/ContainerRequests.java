package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Requests for {@code /v1/account/container}. */
@Singleton
class ContainerRequests {
  private final Access access;
  private final Containers containers;
  private final Deletes deletes;
  private final BulkDelete bulkDelete;

  ContainerRequests(Access access, Containers containers, Deletes deletes, BulkDelete bulkDelete) {
    this.access = access;
    this.containers = containers;
    this.deletes = deletes;
    this.bulkDelete = bulkDelete;
  }

  Uni<?> handle(SwiftRequest exchange) {
    if (BulkDelete.isAskedFor(exchange)) {
      return bulkDelete.handle(exchange);
    }
    Name name = exchange.name();
    return switch (exchange.method()) {
      case "GET", "HEAD" -> list(exchange);
      case "PUT" ->
          manage(
              exchange,
              permit ->
                  containers
                      .put(permit, name, changes(exchange))
                      .map(created -> created ? 201 : 202));
      case "POST" ->
          manage(
              exchange,
              permit -> containers.update(permit, name, changes(exchange)).replaceWith(204));
      case "DELETE" -> manage(exchange, permit -> deletes.delete(permit, name).replaceWith(204));
      default -> throw exchange.methodNotAllowed();
    };
  }

  private Uni<?> manage(SwiftRequest exchange, Function<Permit, Uni<Integer>> action) {
    return access
        .require(exchange.caller(), Operation.MANAGE, exchange.name())
        .chain(action::apply)
        .invoke(exchange::end);
  }

  private Uni<?> list(SwiftRequest exchange) {
    Listing listing = new Listing(exchange);
    return access
        .require(
            exchange.caller(), Operation.LIST, exchange.name().withObject(listing.query().prefix()))
        .chain(permit -> containers.listObjects(permit, exchange.name(), listing.query()))
        .call(() -> describeIfAllowed(exchange))
        .invoke(listing::send);
  }

  /** Someone who may list one folder learns nothing of the container as a whole. */
  private Uni<?> describeIfAllowed(SwiftRequest exchange) {
    Name name = exchange.name();
    return access
        .permitWhereMet(exchange.caller(), List.of(new Need(Operation.LIST, name)))
        .chain(
            permit ->
                permit.covers(Operation.LIST, name)
                    ? containers
                        .describe(
                            permit,
                            name,
                            exchange.isHead() || containers.hasTotalsAtHand(permit, name))
                        .invoke(container -> describe(exchange.response(), container))
                    : Uni.createFrom().nullItem());
  }

  private static void describe(HttpServerResponse response, Containers.Described container) {
    container
        .totals()
        .ifPresent(
            totals ->
                response
                    .putHeader("X-Container-Object-Count", Long.toString(totals.objects()))
                    .putHeader("X-Container-Bytes-Used", Long.toString(totals.bytes())));
    response
        .putHeader("X-Timestamp", Timestamps.decimal(container.info().created()))
        .putHeader("Last-Modified", Timestamps.http(container.info().modified()));
    MetadataHeaders.write(response.headers(), "x-container-meta-", container.info().metadata());
  }

  private static Map<String, String> changes(SwiftRequest exchange) {
    return MetadataHeaders.changes(exchange.request(), "container");
  }
}
