package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.cp.store.StoreError;
import dev.countersign.service.problem.Problem;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one table from what went wrong to S3's code and status. */
enum S3Error {
  ACCESS_DENIED("AccessDenied", 403),
  AUTHORIZATION_MALFORMED("AuthorizationHeaderMalformed", 400),
  BAD_DIGEST("BadDigest", 400, StoreError.CHECKSUM),
  BUCKET_EXISTS("BucketAlreadyOwnedByYou", 409),
  BUCKET_NOT_EMPTY("BucketNotEmpty", 409, StoreError.NOT_EMPTY),
  CONFLICT("OperationAborted", 409),
  CONTENT_HASH_MISMATCH("XAmzContentSHA256Mismatch", 400),
  ENTITY_TOO_LARGE("EntityTooLarge", 400),
  ENTITY_TOO_SMALL("EntityTooSmall", 400),
  EXPIRED_TOKEN("ExpiredToken", 400),
  INCOMPLETE_BODY("IncompleteBody", 400),
  INTERNAL_ERROR("InternalError", 500),
  INVALID_ACCESS_KEY_ID("InvalidAccessKeyId", 403),
  INVALID_ARGUMENT("InvalidArgument", 400),
  INVALID_DIGEST("InvalidDigest", 400),
  INVALID_PART("InvalidPart", 400),
  INVALID_PART_ORDER("InvalidPartOrder", 400),
  INVALID_RANGE("InvalidRange", 416),
  MALFORMED_XML("MalformedXML", 400),
  MISSING_LENGTH("MissingContentLength", 411),
  NO_SUCH_BUCKET("NoSuchBucket", 404, StoreError.NO_CONTAINER),
  NO_SUCH_KEY("NoSuchKey", 404, StoreError.NO_OBJECT),
  NO_SUCH_UPLOAD("NoSuchUpload", 404, StoreError.NO_UPLOAD),
  NOT_IMPLEMENTED("NotImplemented", 501),
  PRECONDITION_FAILED("PreconditionFailed", 412, StoreError.EXISTS),
  QUOTA_EXCEEDED("QuotaExceeded", 403, StoreError.OVER_QUOTA),
  REQUEST_TIMEOUT("RequestTimeout", 400),
  SERVICE_UNAVAILABLE("ServiceUnavailable", 503),
  SIGNATURE_MISMATCH("SignatureDoesNotMatch", 403),
  SLOW_DOWN("SlowDown", 503),
  STORAGE_FULL("InsufficientStorage", 507, StoreError.FULL),
  TIME_SKEWED("RequestTimeTooSkewed", 403);

  private static final String MEMBER = "s3";

  private final String code;
  private final int status;
  private final @Nullable StoreError cause;

  S3Error(String code, int status) {
    this(code, status, null);
  }

  S3Error(String code, int status, @Nullable StoreError cause) {
    this.code = code;
    this.status = status;
    this.cause = cause;
  }

  static S3Error of(Problem problem) {
    String named = problem.toJson().path(MEMBER).asText();
    return Stream.of(values())
        .filter(
            error -> error.code.equals(named) || (error.cause != null && error.cause.is(problem)))
        .findFirst()
        .orElseGet(() -> ofStatus(problem.status()));
  }

  static S3Error ofStatus(int status) {
    return switch (status) {
      case 401, 403 -> ACCESS_DENIED;
      case 408 -> REQUEST_TIMEOUT;
      case 409 -> CONFLICT;
      case 411 -> MISSING_LENGTH;
      case 412 -> PRECONDITION_FAILED;
      case 413 -> ENTITY_TOO_LARGE;
      case 416 -> INVALID_RANGE;
      case 429 -> SLOW_DOWN;
      case 502, 503, 504 -> SERVICE_UNAVAILABLE;
      default -> status < 500 ? INVALID_ARGUMENT : INTERNAL_ERROR;
    };
  }

  Problem problem(String detail) {
    return new Problem(status, detail).withMember(MEMBER, TextNode.valueOf(code));
  }

  String code() {
    return code;
  }

  int status() {
    return status;
  }
}
