package dev.countersign.cp.door.s3;

import static java.util.Map.entry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.store.StoreFailure;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.ProtocolError;
import dev.countersign.service.problem.Refusal;
import java.util.List;
import java.util.Map;

/** The S3 door's mapper: from what went wrong to S3's error. */
final class S3Failures {
  private static final Map<Class<? extends Failure>, S3Error> ERRORS =
      Map.ofEntries(
          entry(StoreFailure.NoSuchContainer.class, S3Error.NO_SUCH_BUCKET),
          entry(StoreFailure.NoSuchObject.class, S3Error.NO_SUCH_KEY),
          entry(StoreFailure.NoSuchUpload.class, S3Error.NO_SUCH_UPLOAD),
          entry(StoreFailure.NoSuchVersion.class, S3Error.NO_SUCH_VERSION),
          entry(StoreFailure.NoObjectLock.class, S3Error.INVALID_REQUEST),
          entry(StoreFailure.VersioningConflict.class, S3Error.INVALID_BUCKET_STATE),
          entry(StoreFailure.Unsupported.class, S3Error.NOT_IMPLEMENTED),
          entry(StoreFailure.ContainerNotEmpty.class, S3Error.BUCKET_NOT_EMPTY),
          entry(StoreFailure.OverQuota.class, S3Error.QUOTA_EXCEEDED),
          entry(StoreFailure.ChecksumMismatch.class, S3Error.BAD_DIGEST),
          entry(StoreFailure.StoreFull.class, S3Error.STORAGE_FULL),
          entry(Refusal.Unauthenticated.class, S3Error.ACCESS_DENIED),
          entry(Refusal.Forbidden.class, S3Error.ACCESS_DENIED),
          entry(Refusal.Conflict.class, S3Error.CONFLICT),
          entry(Refusal.PreconditionFailed.class, S3Error.PRECONDITION_FAILED),
          entry(Refusal.TooLarge.class, S3Error.ENTITY_TOO_LARGE),
          entry(Refusal.TooSlow.class, S3Error.REQUEST_TIMEOUT),
          entry(Refusal.LengthRequired.class, S3Error.MISSING_LENGTH),
          entry(Refusal.UnsatisfiableRange.class, S3Error.INVALID_RANGE),
          entry(Refusal.Throttled.class, S3Error.SLOW_DOWN),
          entry(Fault.Unavailable.class, S3Error.SERVICE_UNAVAILABLE),
          entry(Fault.UpstreamError.class, S3Error.SERVICE_UNAVAILABLE),
          entry(Fault.UpstreamTimeout.class, S3Error.SERVICE_UNAVAILABLE),
          // S3 has no nearer code for the other kinds.
          entry(Refusal.class, S3Error.INVALID_ARGUMENT),
          entry(ProtocolError.class, S3Error.INVALID_ARGUMENT),
          entry(Fault.class, S3Error.INTERNAL_ERROR));

  private S3Failures() {}

  static S3Error errorOf(Failure failure) {
    return failure instanceof S3Exception own ? own.error() : failure.entryIn(ERRORS);
  }

  /** An S3 client cannot answer a challenge, so it is sent none. */
  static List<Map.Entry<String, String>> headersOf(Failure failure) {
    return failure instanceof Refusal.Unauthenticated ? List.of() : Problems.headersOf(failure);
  }

  static String xmlOf(Failure failure, String requestId) {
    JsonNode members =
        Json.object()
            .put("Code", errorOf(failure).code())
            .put("Message", failure.detail())
            .put("RequestId", requestId);
    return Xml.fragment(xml -> Xml.members(xml, Json.object().set("Error", members)));
  }
}
