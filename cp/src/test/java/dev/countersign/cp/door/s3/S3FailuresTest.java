package dev.countersign.cp.door.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.EveryFailure;
import dev.countersign.service.problem.Failure;
import org.junit.jupiter.api.Test;

class S3FailuresTest {
  @Test
  void eachTypeHasItsStatusCodeAndHeaders() {
    assertThat(EveryFailure.describedBy(S3FailuresTest::summary))
        .containsExactlyInAnyOrderElementsOf(
            """
            Invalid 400 InvalidArgument
            MalformedName 400 InvalidArgument
            Unauthenticated 403 AccessDenied
            Forbidden 403 AccessDenied
            NotFound 400 InvalidArgument
            Conflict 409 OperationAborted
            PreconditionFailed 412 PreconditionFailed
            TooLarge 400 EntityTooLarge
            TooSlow 400 RequestTimeout
            LengthRequired 411 MissingContentLength
            CorruptContent 400 InvalidArgument
            UnsatisfiableRange 416 InvalidRange [Content-Range: bytes */7]
            Throttled 503 SlowDown [Retry-After: 3]
            Internal 500 InternalError
            Unavailable 503 ServiceUnavailable [Retry-After: 1]
            UpstreamError 503 ServiceUnavailable
            UpstreamTimeout 503 ServiceUnavailable
            DiskFull 500 InternalError
            NoSuchContainer 404 NoSuchBucket
            NoSuchObject 404 NoSuchKey
            NoSuchUpload 404 NoSuchUpload
            ContainerNotEmpty 409 BucketNotEmpty
            BadSegment 409 OperationAborted
            AlreadyExists 412 PreconditionFailed
            OverQuota 403 QuotaExceeded
            ChecksumMismatch 400 BadDigest
            ObjectDamaged 500 InternalError
            BackendRefused 503 ServiceUnavailable
            DiskFailed 503 ServiceUnavailable
            NoStore 503 ServiceUnavailable
            ObjectChanged 503 ServiceUnavailable
            StoreFull 507 InsufficientStorage
            NoSuchVersion 404 NoSuchVersion
            VersionLocked 403 AccessDenied
            NoObjectLock 400 InvalidRequest
            VersioningConflict 409 InvalidBucketState
            Unsupported 501 NotImplemented
            """
                .lines()
                .toList());
  }

  @Test
  void theDoorsOwnErrorKeepsItsCode() {
    for (S3Error error : S3Error.values()) {
      assertThat(S3Failures.errorOf(error.exception("why"))).isEqualTo(error);
    }
  }

  @Test
  void noTokenIsGivenOut() {
    Failure failure = EveryFailure.challengeFor(EveryFailure.challenge("a"));

    assertThat(summary(failure)).isEqualTo("403 AccessDenied");
    assertThat(S3Failures.xmlOf(failure, "id"))
        .isEqualTo(
            "<Error><Code>AccessDenied</Code><Message>this needs a token that the policy's ACP has countersigned</Message><RequestId>id</RequestId></Error>");
  }

  private static String summary(Failure failure) {
    S3Error error = S3Failures.errorOf(failure);
    return error.status() + " " + error.code() + EveryFailure.lines(S3Failures.headersOf(failure));
  }
}
