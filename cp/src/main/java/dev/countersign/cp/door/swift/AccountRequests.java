package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import jakarta.inject.Singleton;
import java.util.List;

/** Requests for {@code /v1/account}. */
@Singleton
class AccountRequests {
  private final Access access;
  private final Containers containers;
  private final BulkDelete bulkDelete;

  AccountRequests(Access access, Containers containers, BulkDelete bulkDelete) {
    this.access = access;
    this.containers = containers;
    this.bulkDelete = bulkDelete;
  }

  Uni<?> handle(SwiftRequest request) {
    if (BulkDelete.isAskedFor(request)) {
      return bulkDelete.handle(request);
    }
    return switch (request.method()) {
      case "GET", "HEAD" -> list(request);
      case "POST" -> update(request);
      case "PUT", "DELETE" ->
          asOwner(request)
              .onItem()
              .failWith(
                  () -> new Problem(403, "only the operator makes accounts, and none is deleted"));
      default -> throw request.methodNotAllowed();
    };
  }

  private Uni<?> list(SwiftRequest request) {
    Listing listing = new Listing(request);
    Name account = request.name();
    return access
        .require(request.caller(), Operation.LIST, account)
        .chain(
            permit ->
                describe(request, permit)
                    .chain(() -> containers.listContainers(permit, account, listing.query())))
        .invoke(listing::send);
  }

  private Uni<?> describe(SwiftRequest request, Permit permit) {
    Name account = request.name();
    return request.isHead() || containers.hasTotalsAtHand(permit, account)
        ? containers
            .describeAccount(permit, account)
            .invoke(info -> putHeaders(request.response(), info))
        : containers
            .accountMetadata(permit, account)
            .invoke(
                metadata ->
                    MetadataHeaders.write(
                        request.response().headers(), "x-account-meta-", metadata));
  }

  private Uni<?> update(SwiftRequest request) {
    return asOwner(request)
        .chain(
            permit ->
                containers.updateAccount(
                    permit, request.name(), MetadataHeaders.changes(request.http(), "account")))
        .invoke(() -> request.end(204));
  }

  private Uni<Permit> asOwner(SwiftRequest request) {
    return access.require(request.caller(), List.of(Need.ownership(request.name().account())));
  }

  private static void putHeaders(HttpServerResponse response, AccountInfo info) {
    response
        .putHeader("X-Account-Container-Count", Long.toString(info.containers()))
        .putHeader("X-Account-Object-Count", Long.toString(info.totals().objects()))
        .putHeader("X-Account-Bytes-Used", Long.toString(info.totals().bytes()));
    MetadataHeaders.write(response.headers(), "x-account-meta-", info.metadata());
  }
}
