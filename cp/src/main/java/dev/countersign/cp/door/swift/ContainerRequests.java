package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Versions;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Requests for {@code /v1/account/container}. */
@Singleton
class ContainerRequests {
  private static final String VERSIONS_ENABLED = "X-Versions-Enabled";

  private final Access access;
  private final Containers containers;
  private final Deletes deletes;
  private final BulkDelete bulkDelete;
  private final Versions versions;

  ContainerRequests(
      Access access,
      Containers containers,
      Deletes deletes,
      BulkDelete bulkDelete,
      Versions versions) {
    this.access = access;
    this.containers = containers;
    this.deletes = deletes;
    this.bulkDelete = bulkDelete;
    this.versions = versions;
  }

  Uni<?> handle(SwiftRequest request) {
    if (BulkDelete.isAskedFor(request)) {
      return bulkDelete.handle(request);
    }
    Name name = request.name();
    return switch (request.method()) {
      case "GET" -> request.query().has("versions") ? listVersions(request) : list(request);
      case "HEAD" -> list(request);
      case "PUT" -> manage(request, permit -> put(request, permit).map(isNew -> isNew ? 201 : 202));
      case "POST" -> manage(request, permit -> update(request, permit).replaceWith(204));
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

  private Uni<Boolean> put(SwiftRequest request, Permit permit) {
    Name name = request.name();
    return versioningChange(request)
        .map(change -> versions.putContainer(permit, name, changes(request), change))
        .orElseGet(() -> containers.put(permit, name, changes(request)));
  }

  private Uni<?> update(SwiftRequest request, Permit permit) {
    Optional<UnaryOperator<Versioning>> change = versioningChange(request);
    return containers
        .update(permit, request.name(), changes(request))
        .call(
            () ->
                change.isPresent()
                    ? versions.configure(permit, request.name(), change.get())
                    : Uni.createFrom().voidItem());
  }

  private Uni<?> listVersions(SwiftRequest request) {
    VersionListing listing = new VersionListing(request);
    return access
        .require(
            request.caller(), Operation.LIST, request.name().withObject(listing.query().prefix()))
        .chain(permit -> versions.list(permit, request.name(), listing.query()))
        .call(() -> describeIfAllowed(request))
        .invoke(listing::send);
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
        .invoke(container -> putHeaders(request.response(), container))
        .call(() -> withTotals ? describeVersioning(request, permit) : Uni.createFrom().voidItem());
  }

  private Uni<?> describeVersioning(SwiftRequest request, Permit permit) {
    return versions
        .versioning(permit, request.name())
        .invoke(
            versioning -> {
              if (versioning.hasHistory()) {
                request
                    .response()
                    .putHeader(VERSIONS_ENABLED, versioning.isEnabled() ? "True" : "False");
              }
            });
  }

  /** Swift takes any other word for false, but a slip must not end a backup's protection. */
  private static Optional<UnaryOperator<Versioning>> versioningChange(SwiftRequest request) {
    Optional<String> value = request.header(VERSIONS_ENABLED);
    if (value.isEmpty()) {
      return Optional.empty();
    }
    if (SwiftRequest.isTrue(value.get())) {
      return Optional.of(Versioning::enabled);
    }
    if (!value.get().matches("(?i)false|0|no|off|f|n")) {
      throw new InvalidInputException(VERSIONS_ENABLED + " must be true or false");
    }
    return Optional.of(former -> former.hasHistory() ? former.suspended() : former);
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
