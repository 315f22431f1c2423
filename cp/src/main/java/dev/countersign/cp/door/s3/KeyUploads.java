package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** What PutObject and PostObject have in common. */
@Singleton
class KeyUploads {
  private final Access access;
  private final Writes writes;
  private final ExpirationHeader expiration;

  KeyUploads(Access access, Writes writes, ExpirationHeader expiration) {
    this.access = access;
    this.writes = writes;
    this.expiration = expiration;
  }

  /** Stores the request's content and sets the answer's headers, but does not end the answer. */
  Uni<?> store(S3Request request, EventType how) {
    S3Body body = new S3Body(request, true);
    return access
        .require(request.caller(), Operation.WRITE, request.name())
        .chain(permit -> write(request, permit, body, how))
        .invoke(object -> describe(request, object));
  }

  private Uni<ObjectInfo> write(S3Request request, Permit permit, S3Body body, EventType how) {
    Attributes attributes =
        KeyHeaders.changes(request).forNew(request.name()).withTags(Tags.inHeader(request));
    Upload upload =
        body.toUpload(attributes, request.precondition())
            .withProtection(LockHeaders.protection(request));
    return writes
        .put(permit, request.name(), upload, how)
        .call(object -> expiration.tell(request, permit, object));
  }

  private static void describe(S3Request request, ObjectInfo object) {
    object
        .digests()
        .checksum()
        .ifPresent(sum -> ChecksumHeaders.write(request.response().headers(), sum));
    VersionHeaders.tell(request, object);
    request.response().putHeader("ETag", Etags.quoted(object.etag()));
  }
}
