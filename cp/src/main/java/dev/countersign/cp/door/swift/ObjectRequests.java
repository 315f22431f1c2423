package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.objects.large.Manifest;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.RequestBody;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** Requests for {@code /v1/account/container/object}. */
@Singleton
class ObjectRequests {
  private static final String MANIFEST = "multipart-manifest";

  private final Access access;
  private final Writes writes;
  private final Deletes deletes;
  private final ObjectGet get;
  private final ObjectTransfer transfer;
  private final InstantSource clock;

  ObjectRequests(
      Access access,
      Writes writes,
      Deletes deletes,
      ObjectGet get,
      ObjectTransfer transfer,
      InstantSource clock) {
    this.access = access;
    this.writes = writes;
    this.deletes = deletes;
    this.get = get;
    this.transfer = transfer;
    this.clock = clock;
  }

  Uni<?> handle(SwiftRequest exchange) {
    if (BulkDelete.isAskedFor(exchange)) {
      throw new InvalidInputException("send a bulk delete to an account or a container");
    }
    return switch (exchange.method()) {
      case "GET", "HEAD" -> get.handle(exchange);
      case "PUT" ->
          exchange.header(ObjectTransfer.COPY_FROM).isPresent()
              ? transfer.copyFrom(exchange)
              : put(exchange);
      case "POST" -> post(exchange);
      case "DELETE" ->
          access
              .require(exchange.caller(), Operation.DELETE, exchange.name())
              .chain(permit -> delete(exchange, permit));
      case "COPY" -> transfer.copyTo(exchange);
      case "MOVE" -> transfer.move(exchange);
      default -> throw exchange.methodNotAllowed();
    };
  }

  private Uni<?> put(SwiftRequest exchange) {
    AttributeChanges changes = ObjectHeaders.changes(exchange, clock.instant());
    return requireWrite(exchange, changes)
        .chain(permit -> store(exchange, permit, changes))
        .invoke(object -> ObjectHeaders.answerCreated(exchange, object));
  }

  private Uni<ObjectInfo> store(SwiftRequest exchange, Permit permit, AttributeChanges changes) {
    boolean isManifest = exchange.query().get(MANIFEST).equals("put");
    if (!isManifest && exchange.header(ObjectHeaders.STATIC_LARGE).isPresent()) {
      throw new InvalidInputException(
          ObjectHeaders.STATIC_LARGE
              + " is set by the CP; upload a manifest with ?multipart-manifest=put");
    }
    Upload upload =
        new Upload(
            changes.forNew(exchange.name()),
            RequestBody.stream(
                exchange.request(), isManifest ? Manifest.MAX_BYTES : Upload.MAX_BYTES),
            Uploads.length(exchange.request()),
            exchange.header("ETag").map(Etags::unquoted),
            ObjectHeaders.onlyIfAbsent(exchange));
    return isManifest
        ? writes.putManifest(permit, exchange.name(), upload)
        : writes.put(permit, exchange.name(), upload);
  }

  private Uni<?> post(SwiftRequest exchange) {
    AttributeChanges changes = ObjectHeaders.changes(exchange, clock.instant());
    return requireWrite(exchange, changes)
        .chain(permit -> writes.update(permit, exchange.name(), changes))
        .invoke(() -> exchange.end(202));
  }

  private Uni<?> delete(SwiftRequest exchange, Permit permit) {
    Name name = exchange.name();
    if (!exchange.query().get(MANIFEST).equals("delete")) {
      return deletes.delete(permit, name).invoke(() -> exchange.end(204));
    }
    DeleteReport report = new DeleteReport(exchange);
    return deletes
        .deleteWithSegments(permit, name)
        .onFailure(NoSuchObject.class)
        .recoverWithItem(Optional.of(List.of(Deletes.Outcome.refused(name, new NoSuchObject()))))
        .invoke(
            outcomes -> {
              outcomes.ifPresentOrElse(
                  each ->
                      each.forEach(
                          outcome ->
                              report.add(
                                  outcome.name().inAccount(), DeleteReport.statusOf(outcome))),
                  () -> report.addError(name.inAccount(), "Not an SLO manifest"));
              report.send();
            });
  }

  private Uni<Permit> requireWrite(SwiftRequest exchange, AttributeChanges changes) {
    return access.require(
        exchange.caller(),
        Writes.needs(exchange.name(), changes.expiresAt(), changes.segmentPrefix()));
  }
}
