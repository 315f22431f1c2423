package dev.countersign.cp.store.s3;

import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Problem;
import java.util.Optional;

/** What S3's errors mean to the CP's clients. */
final class S3Errors {
  private S3Errors() {}

  static Problem of(Outbound link, Reply reply) {
    String code = code(reply);
    return switch (code) {
      case "NoSuchBucket" -> StoreError.NO_CONTAINER.problem();
      case "BucketNotEmpty" -> StoreError.NOT_EMPTY.problem();
      case "BucketAlreadyExists" ->
          new Problem(409, "someone else has a bucket of this name in the store");
      case "NoSuchKey", "ConditionalRequestConflict" -> StoreError.CHANGED.problem();
      case "PreconditionFailed" -> StoreError.EXISTS.problem();
      case "InvalidObjectState" ->
          new Problem(409, "the store has archived this object; restore it there first");
      case "XMinioInvalidObjectName", "XMinioInvalidResourceName", "InvalidObjectName" ->
          new Problem(400, "the store refuses this name: " + code);
      case "XMinioParentIsObject",
          "XMinioObjectExistsAsDirectory",
          "ExistingObjectIsDirectory",
          "ExistingObjectIsFile" ->
          NameChecks.conflict();
      case "XMinioStorageFull", "XMinioAdminBucketQuotaExceeded", "QuotaExceeded" ->
          StoreError.FULL.problem();
      case "InvalidBucketName",
          "KeyTooLongError",
          "MetadataTooLarge",
          "InvalidArgument",
          "InvalidRequest",
          "InvalidStorageClass",
          "EntityTooLarge" ->
          new Problem(400, "the store refuses this: " + code);
      case "SlowDown",
          "SlowDownRead",
          "SlowDownWrite",
          "InternalError",
          "ServiceUnavailable",
          "RequestTimeout" ->
          Problem.unavailable("the store is busy or failing; try again");
      case "AccessDenied", "PermanentRedirect", "IllegalLocationConstraintException" ->
          StoreError.OUT_OF_REACH.problem().withParticulars(unexpected(link, reply, code));
      case "" -> RemoteStores.failure(link, reply);
      default -> unexpected(link, reply, code);
    };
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

  private static Problem unexpected(Outbound link, Reply reply, String code) {
    return link.unexpected("it answered " + reply.status() + " " + Text.abridged(code));
  }
}
