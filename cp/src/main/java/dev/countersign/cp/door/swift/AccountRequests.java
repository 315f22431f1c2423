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

  Uni<?> handle(SwiftRequest exchange) {
    if (BulkDelete.isAskedFor(exchange)) {
      return bulkDelete.handle(exchange);
    }
    return switch (exchange.method()) {
      case "GET", "HEAD" -> list(exchange);
      case "POST" -> update(exchange);
      case "PUT", "DELETE" ->
          asOwner(exchange)
              .onItem()
              .failWith(
                  () -> new Problem(403, "only the operator makes accounts, and none is deleted"));
      default -> throw exchange.methodNotAllowed();
    };
  }

  private Uni<?> list(SwiftRequest exchange) {
    Listing listing = new Listing(exchange);
    Name account = exchange.name();
    return access
        .require(exchange.caller(), Operation.LIST, account)
        .chain(
            permit ->
                describe(exchange, permit)
                    .chain(() -> containers.listContainers(permit, account, listing.query())))
        .invoke(listing::send);
  }

  private Uni<?> describe(SwiftRequest exchange, Permit permit) {
    Name account = exchange.name();
    return exchange.isHead() || containers.hasTotalsAtHand(permit, account)
        ? containers
            .describeAccount(permit, account)
            .invoke(info -> describe(exchange.response(), info))
        : containers
            .accountMetadata(permit, account)
            .invoke(
                metadata ->
                    MetadataHeaders.write(
                        exchange.response().headers(), "x-account-meta-", metadata));
  }

  private Uni<?> update(SwiftRequest exchange) {
    return asOwner(exchange)
        .chain(
            permit ->
                containers.updateAccount(
                    permit,
                    exchange.name(),
                    MetadataHeaders.changes(exchange.request(), "account")))
        .invoke(() -> exchange.end(204));
  }

  private Uni<Permit> asOwner(SwiftRequest exchange) {
    return access.require(exchange.caller(), List.of(Need.ownership(exchange.name().account())));
  }

  private static void describe(HttpServerResponse response, AccountInfo info) {
    response
        .putHeader("X-Account-Container-Count", Long.toString(info.containers()))
        .putHeader("X-Account-Object-Count", Long.toString(info.totals().objects()))
        .putHeader("X-Account-Bytes-Used", Long.toString(info.totals().bytes()));
    MetadataHeaders.write(response.headers(), "x-account-meta-", info.metadata());
  }
}
