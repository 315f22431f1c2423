package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Copies;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Presence;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.Removals;
import dev.countersign.cp.objects.Transfer;
import dev.countersign.cp.objects.Versions;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;

/** Requests for one object. */
@Singleton
class KeyRequests {
  private static final String[] GET_PARAMETERS =
      Stream.concat(KeyHeaders.OVERRIDES.stream(), Stream.of("partNumber", S3Request.VERSION_ID))
          .toArray(String[]::new);

  private final Access access;
  private final Reads reads;
  private final KeyUploads uploads;
  private final Copies copies;
  private final Deletes deletes;
  private final Removals removals;
  private final Versions versions;
  private final ExpirationHeader expiration;
  private final Presence presence;

  KeyRequests(
      Access access,
      Reads reads,
      KeyUploads uploads,
      Copies copies,
      Deletes deletes,
      Removals removals,
      Versions versions,
      ExpirationHeader expiration,
      Presence presence) {
    this.access = access;
    this.reads = reads;
    this.uploads = uploads;
    this.copies = copies;
    this.deletes = deletes;
    this.removals = removals;
    this.versions = versions;
    this.expiration = expiration;
    this.presence = presence;
  }

  Uni<?> handle(S3Request request) {
    if (request.method().matches("GET|HEAD")) {
      return get(request);
    }
    if (request.method().equals("DELETE")) {
      return delete(request);
    }
    SupportedFeatures.only(request);
    return switch (request.method()) {
      case "PUT" ->
          request.header(S3Request.COPY_SOURCE).isPresent() ? copy(request) : put(request);
      default -> throw SupportedFeatures.method(request);
    };
  }

  private Uni<?> get(S3Request request) {
    SupportedFeatures.only(request, GET_PARAMETERS);
    return access
        .require(request.caller(), Operation.READ, request.name())
        .chain(permit -> get(request, permit));
  }

  private Uni<Void> get(S3Request request, Permit permit) {
    return reads
        .read(
            permit,
            request.name(),
            request.versionId(),
            Reads.View.JOINED,
            content ->
                expiration
                    .tell(request, permit, content.stored())
                    .chain(() -> KeyDownloads.answer(request, Etags.marked(content))))
        .onFailure(failure -> failure instanceof NoSuchObject || failure instanceof NoSuchVersion)
        .recoverWithUni(missing -> explain(request, permit, missing));
  }

  /** Fails the read that found nothing, and tells whether a delete marker is the reason. */
  private Uni<Void> explain(S3Request request, Permit permit, Throwable missing) {
    return versions
        .markerAt(permit, request.name(), request.versionId())
        .invoke(marker -> VersionHeaders.tellMissing(request, marker))
        .chain(() -> Uni.createFrom().failure(missing));
  }

  private Uni<?> put(S3Request request) {
    return uploads.store(request, EventType.PUT).invoke(() -> request.end(200));
  }

  private Uni<?> copy(S3Request request) {
    CopySource source = CopySource.of(request);
    String directive = request.header("x-amz-metadata-directive").orElse("COPY");
    if (!directive.matches("COPY|REPLACE")
        || request.header(S3Request.COPY_SOURCE + "-range").isPresent()) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a copy takes the whole object, with the metadata directive COPY or REPLACE");
    }
    boolean replace = directive.equals("REPLACE");
    source.checkChangesSomething();
    AttributeChanges changes = replace ? KeyHeaders.changes(request) : AttributeChanges.none();
    Transfer transfer =
        new Transfer(
            source.name(),
            request.name(),
            changes.withTags(Tags.ofCopy(request)),
            replace,
            request.precondition(),
            LockHeaders.protection(request));
    return access
        .require(request.caller(), transfer.copyNeeds())
        .chain(permit -> copy(request, permit, source, transfer));
  }

  private Uni<?> copy(S3Request request, Permit permit, CopySource source, Transfer transfer) {
    Uni<ObjectInfo> copied =
        source.read(
            reads,
            permit,
            content ->
                copies.copyAsOnePiece(
                    permit, transfer, content, ChecksumHeaders.requested(request)));
    return S3Answers.sendPatiently(
        request.context(),
        "CopyObjectResult",
        copied
            .call(object -> expiration.tell(request, permit, object))
            .invoke(object -> VersionHeaders.tell(request, object))
            .map(CopySource::result));
  }

  private Uni<?> delete(S3Request request) {
    SupportedFeatures.only(request, S3Request.VERSION_ID);
    Precondition precondition = DeleteConditions.of(request);
    return request
        .versionId()
        .map(id -> removeVersion(request, id, precondition))
        .orElseGet(() -> deleteCurrent(request, precondition))
        .invoke(
            outcome -> {
              VersionHeaders.tellDeleted(request, outcome);
              request.end(204);
            });
  }

  private Uni<Deletes.Outcome> deleteCurrent(S3Request request, Precondition precondition) {
    return access
        .require(request.caller(), Operation.DELETE, request.name())
        .chain(permit -> deletes.deleteObject(permit, request.name(), precondition))
        .call(
            deletion ->
                deletion.found()
                    ? Uni.createFrom().voidItem()
                    : presence.checkContainer(request.caller(), request.name()))
        .map(deletion -> Deletes.Outcome.of(request.name(), deletion));
  }

  private Uni<Deletes.Outcome> removeVersion(
      S3Request request, String id, Precondition precondition) {
    List<Removals.Target> target = List.of(new Removals.Target(request.name(), id, precondition));
    return removals
        .removeEach(request.caller(), target, LockHeaders.bypassesGovernance(request))
        .map(outcomes -> outcomes.get(0))
        .invoke(
            outcome -> {
              if (outcome.refusal().isPresent()) {
                throw outcome.refusal().get();
              }
            });
  }
}
