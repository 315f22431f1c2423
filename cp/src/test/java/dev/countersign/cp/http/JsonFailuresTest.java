package dev.countersign.cp.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.EveryFailure;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.OverQuota;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.UpstreamError;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

/** The mapper of the JSON API and the Swift door, over the types that the CP adds too. */
class JsonFailuresTest {
  @Test
  void eachTypeHasItsStatusHeadersAndCode() {
    assertThat(EveryFailure.describedBy(failure -> EveryFailure.summary(Problems.from(failure))))
        .containsExactlyInAnyOrderElementsOf(
            """
            Invalid 400
            MalformedName 412
            Unauthenticated 401 [WWW-Authenticate: Swift] [WWW-Authenticate: Bearer]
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
  void eachTypeKeepsItsSentence() {
    assertThat(EveryFailure.describedBy(failure -> Problems.from(failure).detail()))
        .filteredOn(line -> !line.endsWith(" why"))
        .containsExactlyInAnyOrderElementsOf(
            """
            NoSuchContainer there is no such container
            NoSuchObject there is no such object
            NoSuchUpload there is no such upload; it may have been completed, aborted or abandoned
            ContainerNotEmpty the container still holds objects
            BadSegment a segment of this large object is missing or has changed
            AlreadyExists an object of this name exists, and If-None-Match forbids that
            OverQuota the upload exceeds the quota
            ChecksumMismatch the content does not match the ETag that came with it
            ObjectDamaged the object's stored bytes are missing or damaged
            BackendRefused the store refuses this to the CP's key, or keeps it at another endpoint
            DiskFailed the store's disk is not available
            NoStore the operator has given this account no store
            ObjectChanged the object keeps changing; try again
            StoreFull the store's disk is full
            NoSuchVersion there is no such version
            VersionLocked this version is under retention or a legal hold
            NoObjectLock the container does not have object lock
            """
                .lines()
                .toList());
  }

  @Test
  void theBodyStartsWithTheDetailAndEndsWithTheMembers() {
    assertThat(Problems.from(new NoSuchObject()).toJson())
        .hasToString(
"""
{"detail":"there is no such object","title":"Not Found","status":404,"code":"no_object"}""");
  }

  @Test
  void challengesAreInBothTheHeadersAndTheBody() {
    Challenge first = EveryFailure.challenge("a");
    Challenge second = EveryFailure.challenge("b");

    Problem problem = Problems.from(EveryFailure.challengeFor(first, second));

    assertThat(problem.headers())
        .containsExactly(
            Map.entry("WWW-Authenticate", first.toHeader()),
            Map.entry("WWW-Authenticate", second.toHeader()));
    assertThat(problem.toJson())
        .hasToString(
"""
{"detail":"this needs a token that the policy's ACP has countersigned","title":"Unauthorized","status":401,"require":"any","challenges":[%s,%s]}"""
                .formatted(first.toJson(), second.toJson()));
  }

  @Test
  void aFailureIsFoundBehindItsWrappers() {
    assertThat(Problems.from(new CompletionException(new OverQuota())).status()).isEqualTo(413);
    assertThat(Problems.from(new CompletionException(new InvalidInputException("why"))).toJson())
        .hasToString(
"""
{"detail":"why","title":"Bad Request","status":400}""");
  }

  @Test
  void whatOnlyTheOperatorMaySeeStaysOut() {
    Failure withParticulars = new UpstreamError("why").withParticulars(new IOException("10.0.0.7"));

    assertThat(Problems.from(withParticulars).toJson())
        .hasToString(
"""
{"detail":"why","title":"Bad Gateway","status":502}""");
    assertThat(Problems.from(new IllegalStateException("a bug's own words")).toJson())
        .hasToString(
"""
{"detail":"the service failed; its log has the cause","title":"Internal Server Error","status":500}""");
  }
}
