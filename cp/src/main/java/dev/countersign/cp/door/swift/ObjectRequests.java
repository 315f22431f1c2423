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
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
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
  private final VersionRequests versions;
  private final InstantSource clock;

  ObjectRequests(
      Access access,
      Writes writes,
      Deletes deletes,
      ObjectGet get,
      ObjectTransfer transfer,
      VersionRequests versions,
      InstantSource clock) {
    this.access = access;
    this.writes = writes;
    this.deletes = deletes;
    this.get = get;
    this.transfer = transfer;
    this.versions = versions;
    this.clock = clock;
  }

  Uni<?> handle(SwiftRequest request) {
    if (BulkDelete.isAskedFor(request)) {
      throw new InvalidInputException("send a bulk delete to an account or a container");
    }
    if (request.versionId().isPresent() && !readsOnlyItsSource(request)) {
      return versions.change(request, request.versionId().get());
    }
    return switch (request.method()) {
      case "GET", "HEAD" -> get.handle(request);
      case "PUT" ->
          request.header(ObjectTransfer.COPY_FROM).isPresent()
              ? transfer.copyFrom(request)
              : put(request);
      case "POST" -> post(request);
      case "DELETE" ->
          access
              .require(request.caller(), Operation.DELETE, request.name())
              .chain(permit -> delete(request, permit));
      case "COPY" -> transfer.copyTo(request);
      case "MOVE" -> transfer.move(request);
      default -> throw request.methodNotAllowed();
    };
  }

  private static boolean readsOnlyItsSource(SwiftRequest request) {
    return request.method().matches("GET|HEAD|COPY")
        || (request.method().equals("PUT") && request.header(ObjectTransfer.COPY_FROM).isPresent());
  }

  private Uni<?> put(SwiftRequest request) {
    AttributeChanges changes = ObjectHeaders.changes(request, clock.instant());
    return requireWrite(request, changes)
        .chain(permit -> store(request, permit, changes))
        .invoke(object -> ObjectHeaders.answerCreated(request, object));
  }

  private Uni<ObjectInfo> store(SwiftRequest request, Permit permit, AttributeChanges changes) {
    boolean isManifest = request.query().get(MANIFEST).equals("put");
    if (!isManifest && request.header(ObjectHeaders.STATIC_LARGE).isPresent()) {
      throw new InvalidInputException(
          ObjectHeaders.STATIC_LARGE
              + " is set by the CP; upload a manifest with ?multipart-manifest=put");
    }
    if (!request.header(Wire.LIMITS_HEADER).equals(Optional.of("s3"))) {
      MetadataLimits.checkSwift(changes.headers());
    }
    Upload upload =
        new Upload(
            changes.forNew(request.name()),
            RequestBody.stream(request.http(), isManifest ? Manifest.MAX_BYTES : Upload.MAX_BYTES),
            Uploads.length(request.http()),
            request.header("ETag").map(Etags::unquoted),
            ObjectHeaders.precondition(request));
    return isManifest
        ? writes.putManifest(permit, request.name(), upload)
        : writes.put(permit, request.name(), upload);
  }

  private Uni<?> post(SwiftRequest request) {
    AttributeChanges changes = ObjectHeaders.changes(request, clock.instant());
    return requireWrite(request, changes)
        .chain(permit -> writes.update(permit, request.name(), changes))
        .invoke(() -> request.end(202));
  }

  private Uni<?> delete(SwiftRequest request, Permit permit) {
    Name name = request.name();
    if (!request.query().get(MANIFEST).equals("delete")) {
      return deletes.deleteObject(permit, name).invoke(deletion -> answer(request, deletion));
    }
    DeleteReport report = new DeleteReport(request);
    return deletes
        .deleteWithSegments(permit, name)
        .onFailure(NoSuchObject.class)
        .recoverWithItem(Optional.of(List.of(Deletes.Outcome.refused(name, new NoSuchObject()))))
        .invoke(outcomes -> answer(report, name, outcomes));
  }

  private static void answer(SwiftRequest request, Deletion deletion) {
    deletion.markerId().ifPresent(id -> VersionRequests.tell(request, id));
    if (!deletion.found()) {
      throw new NoSuchObject();
    }
    request.end(204);
  }

  private static void answer(
      DeleteReport report, Name manifest, Optional<List<Deletes.Outcome>> outcomes) {
    if (outcomes.isEmpty()) {
      report.addError(manifest.inAccount(), "Not an SLO manifest");
    }
    for (Deletes.Outcome outcome : outcomes.orElse(List.of())) {
      report.add(outcome.name().inAccount(), DeleteReport.statusOf(outcome));
    }
    report.send();
  }

  private Uni<Permit> requireWrite(SwiftRequest request, AttributeChanges changes) {
    return access.require(
        request.caller(),
        Writes.needs(request.name(), changes.expiresAt(), changes.segmentPrefix()));
  }
}
