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

  Uni<?> handle(SwiftRequest request) {
    if (BulkDelete.isAskedFor(request)) {
      return bulkDelete.handle(request);
    }
    Name name = request.name();
    return switch (request.method()) {
      case "GET", "HEAD" -> list(request);
      case "PUT" ->
          manage(
              request,
              permit ->
                  containers
                      .put(permit, name, changes(request))
                      .map(created -> created ? 201 : 202));
      case "POST" ->
          manage(
              request,
              permit -> containers.update(permit, name, changes(request)).replaceWith(204));
      case "DELETE" -> manage(request, permit -> deletes.delete(permit, name).replaceWith(204));
      default -> throw request.methodNotAllowed();
    };
  }

  private Uni<?> manage(SwiftRequest request, Function<Permit, Uni<Integer>> action) {
    return access
        .require(request.caller(), Operation.MANAGE, request.name())
        .chain(action::apply)
        .invoke(request::end);
  }

  private Uni<?> list(SwiftRequest request) {
    Listing listing = new Listing(request);
    return access
        .require(
            request.caller(), Operation.LIST, request.name().withObject(listing.query().prefix()))
        .chain(permit -> containers.listObjects(permit, request.name(), listing.query()))
        .call(() -> describeIfAllowed(request))
        .invoke(listing::send);
  }

  /** Someone who may list one folder learns nothing of the container as a whole. */
  private Uni<?> describeIfAllowed(SwiftRequest request) {
    Name name = request.name();
    return access
        .permitWhereMet(request.caller(), List.of(new Need(Operation.LIST, name)))
        .call(
            permit ->
                permit.covers(Operation.LIST, name)
                    ? describe(request, permit)
                    : Uni.createFrom().voidItem());
  }

  private Uni<?> describe(SwiftRequest request, Permit permit) {
    boolean withTotals = request.isHead() || containers.hasTotalsAtHand(permit, request.name());
    return containers
        .describe(permit, request.name(), withTotals)
        .invoke(container -> putHeaders(request.response(), container));
  }

  private static void putHeaders(HttpServerResponse response, Containers.Described container) {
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

  private static Map<String, String> changes(SwiftRequest request) {
    return MetadataHeaders.changes(request.http(), "container");
  }
}
