package dev.countersign.cp.door.s3;

/** The codes of S3's errors, each with its status. */
public enum S3Error {
  ACCESS_DENIED("AccessDenied", 403),
  ACCESS_FORBIDDEN("AccessForbidden", 403),
  AUTHORIZATION_MALFORMED("AuthorizationHeaderMalformed", 400),
  BAD_DIGEST("BadDigest", 400),
  BAD_REQUEST("BadRequest", 400),
  BUCKET_EXISTS("BucketAlreadyOwnedByYou", 409),
  BUCKET_NOT_EMPTY("BucketNotEmpty", 409),
  CONDITIONAL_CONFLICT("ConditionalRequestConflict", 409),
  CONFLICT("OperationAborted", 409),
  CONTENT_HASH_MISMATCH("XAmzContentSHA256Mismatch", 400),
  ENTITY_TOO_LARGE("EntityTooLarge", 400),
  ENTITY_TOO_SMALL("EntityTooSmall", 400),
  EXPIRED_TOKEN("ExpiredToken", 400),
  INCOMPLETE_BODY("IncompleteBody", 400),
  INTERNAL_ERROR("InternalError", 500),
  INVALID_ACCESS_KEY_ID("InvalidAccessKeyId", 403),
  INVALID_ARGUMENT("InvalidArgument", 400),
  INVALID_BUCKET_STATE("InvalidBucketState", 409),
  INVALID_DIGEST("InvalidDigest", 400),
  INVALID_PART("InvalidPart", 400),
  INVALID_PART_NUMBER("InvalidPartNumber", 416),
  INVALID_PART_ORDER("InvalidPartOrder", 400),
  INVALID_POLICY_DOCUMENT("InvalidPolicyDocument", 400),
  INVALID_RANGE("InvalidRange", 416),
  INVALID_REQUEST("InvalidRequest", 400),
  INVALID_RETENTION_PERIOD("InvalidRetentionPeriod", 400),
  INVALID_TAG("InvalidTag", 400),
  KEY_TOO_LONG("KeyTooLongError", 400),
  MALFORMED_XML("MalformedXML", 400),
  MESSAGE_TOO_LONG("MaxMessageLengthExceeded", 400),
  METADATA_TOO_LARGE("MetadataTooLarge", 400),
  METHOD_NOT_ALLOWED("MethodNotAllowed", 405),
  MISSING_LENGTH("MissingContentLength", 411),
  NOT_IMPLEMENTED("NotImplemented", 501),
  NO_SUCH_BUCKET("NoSuchBucket", 404),
  NO_SUCH_CONFIGURATION("NoSuchConfiguration", 404),
  NO_SUCH_CORS("NoSuchCORSConfiguration", 404),
  NO_SUCH_ENCRYPTION("ServerSideEncryptionConfigurationNotFoundError", 404),
  NO_SUCH_KEY("NoSuchKey", 404),
  NO_SUCH_LIFECYCLE("NoSuchLifecycleConfiguration", 404),
  NO_SUCH_OBJECT_LOCK("NoSuchObjectLockConfiguration", 404),
  NO_SUCH_OWNERSHIP_CONTROLS("OwnershipControlsNotFoundError", 404),
  NO_SUCH_POLICY("NoSuchBucketPolicy", 404),
  NO_SUCH_PUBLIC_ACCESS_BLOCK("NoSuchPublicAccessBlockConfiguration", 404),
  NO_SUCH_REPLICATION("ReplicationConfigurationNotFoundError", 404),
  NO_SUCH_TAG_SET("NoSuchTagSet", 404),
  NO_SUCH_UPLOAD("NoSuchUpload", 404),
  NO_SUCH_VERSION("NoSuchVersion", 404),
  NO_SUCH_WEBSITE("NoSuchWebsiteConfiguration", 404),
  OBJECT_LOCK_NOT_FOUND("ObjectLockConfigurationNotFoundError", 404),
  PRECONDITION_FAILED("PreconditionFailed", 412),
  QUOTA_EXCEEDED("QuotaExceeded", 403),
  REQUEST_TIMEOUT("RequestTimeout", 400),
  SERVICE_UNAVAILABLE("ServiceUnavailable", 503),
  SIGNATURE_MISMATCH("SignatureDoesNotMatch", 403),
  SLOW_DOWN("SlowDown", 503),
  STORAGE_FULL("InsufficientStorage", 507),
  TIME_SKEWED("RequestTimeTooSkewed", 403);

  private final String code;
  private final int status;

  S3Error(String code, int status) {
    this.code = code;
    this.status = status;
  }

  public S3Exception exception(String detail) {
    return new S3Exception(this, detail);
  }

  public String code() {
    return code;
  }

  int status() {
    return status;
  }
}
