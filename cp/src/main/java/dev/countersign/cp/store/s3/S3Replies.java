package dev.countersign.cp.store.s3;

import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.StoreFull;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.sidecar.Backend.Stored;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import java.util.Optional;

/** Reads the XML of S3's replies, and turns their error codes into failures. */
final class S3Replies {
  private S3Replies() {}

  static Failure failureOf(Outbound link, Reply reply) {
    String code = code(reply);
    return switch (code) {
      case "NoSuchBucket" -> new NoSuchContainer();
      case "NoSuchUpload" -> new NoSuchUpload();
      case "InvalidPart" -> new BadSegment();
      case "BucketNotEmpty" -> new ContainerNotEmpty();
      case "BucketAlreadyExists" ->
          new Conflict("someone else has a bucket of this name in the store");
      case "NoSuchKey", "ConditionalRequestConflict" -> new ObjectChanged();
      case "PreconditionFailed" -> new AlreadyExists();
      case "InvalidObjectState" ->
          new Conflict("the store has archived this object; restore it there first");
      case "XMinioInvalidObjectName", "XMinioInvalidResourceName", "InvalidObjectName" ->
          new Invalid("the store refuses this name: " + code);
      case "XMinioParentIsObject",
          "XMinioObjectExistsAsDirectory",
          "ExistingObjectIsDirectory",
          "ExistingObjectIsFile" ->
          LayoutChecks.conflict();
      case "XMinioStorageFull", "XMinioAdminBucketQuotaExceeded", "QuotaExceeded" ->
          new StoreFull();
      case "InvalidBucketName",
          "KeyTooLongError",
          "MetadataTooLarge",
          "InvalidArgument",
          "InvalidRequest",
          "InvalidStorageClass",
          "EntityTooLarge" ->
          new Invalid("the store refuses this: " + code);
      case "SlowDown",
          "SlowDownRead",
          "SlowDownWrite",
          "InternalError",
          "ServiceUnavailable",
          "RequestTimeout" ->
          new Unavailable("the store is busy or failing; try again");
      case "AccessDenied", "PermanentRedirect", "IllegalLocationConstraintException" ->
          new BackendRefused().withParticulars(unexpected(link, reply, code));
      case "" -> RemoteStores.failure(link, reply);
      default -> unexpected(link, reply, code);
    };
  }

  /** What the write has made that this reply, with this ETag, answers. */
  static Stored stored(String etag, Reply reply) {
    return new Stored(RemoteStores.version(etag), VersionCalls.idIn(reply));
  }

  static String code(Reply reply) {
    return member(reply, "Code");
  }

  /** The text of one of an error's elements, and empty if there is none. */
  static String member(Reply reply, String name) {
    return parse(reply).map(error -> error.text(name)).orElse("");
  }

  static Optional<Element> parse(Reply reply) {
    try {
      return reply.body().length() == 0
          ? Optional.empty()
          : Optional.of(Element.parse(reply.body().getBytes()));
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }

  private static Failure unexpected(Outbound link, Reply reply, String code) {
    return link.unexpected("it answered " + reply.status() + " " + Text.abridged(code));
  }
}
