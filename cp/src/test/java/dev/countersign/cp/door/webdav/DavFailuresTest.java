package dev.countersign.cp.door.webdav;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.EveryFailure;
import dev.countersign.service.problem.Problem;
import org.junit.jupiter.api.Test;

class DavFailuresTest {
  @Test
  void eachTypeHasItsStatusHeadersAndCode() {
    assertThat(
            EveryFailure.describedBy(
                failure -> EveryFailure.summary(DavFailures.answerTo(failure))))
        .containsExactlyInAnyOrderElementsOf(
            """
            Invalid 400
            MalformedName 412
            Unauthenticated 401 [WWW-Authenticate: Basic realm="countersign"] [WWW-Authenticate: Swift] [WWW-Authenticate: Bearer]
            Forbidden 403
            NotFound 404
            Conflict 409
            PreconditionFailed 412
            TooLarge 413
            TooSlow 408
            LengthRequired 411
            CorruptContent 422
            UnsatisfiableRange 416 [Content-Range: bytes */7]
            Throttled 429 [Retry-After: 3]
            Internal 500
            Unavailable 503 [Retry-After: 1]
            UpstreamError 502
            UpstreamTimeout 504
            DiskFull 507
            NoSuchContainer 404 {"code":"no_container"}
            NoSuchObject 404 {"code":"no_object"}
            NoSuchUpload 404 {"code":"no_upload"}
            ContainerNotEmpty 409 {"code":"not_empty"}
            BadSegment 409 {"code":"bad_segment"}
            AlreadyExists 412 {"code":"exists"}
            OverQuota 413 {"code":"over_quota"}
            ChecksumMismatch 422 {"code":"checksum"}
            ObjectDamaged 500 {"code":"damaged"}
            BackendRefused 502 {"code":"out_of_reach"}
            DiskFailed 503 {"code":"disk_failed"}
            NoStore 503 {"code":"no_store"}
            ObjectChanged 503 {"code":"changed"}
            StoreFull 507 {"code":"full"}
            NoSuchVersion 404 {"code":"no_version"}
            VersionLocked 403 {"code":"version_locked"}
            NoObjectLock 400 {"code":"no_object_lock"}
            VersioningConflict 409 {"code":"versioning_conflict"}
            Unsupported 409 {"code":"unsupported"}
            """
                .lines()
                .toList());
  }

  @Test
  void theDoorsOwnRefusalPassesAsItIs() {
    Problem own = new Problem(405, "why").withHeader("Allow", "GET");

    assertThat(EveryFailure.summary(DavFailures.answerTo(own))).isEqualTo("405 [Allow: GET]");
  }
}
