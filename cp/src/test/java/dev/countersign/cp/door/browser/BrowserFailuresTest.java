package dev.countersign.cp.door.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.EveryFailure;
import dev.countersign.service.problem.Problem;
import org.junit.jupiter.api.Test;

class BrowserFailuresTest {
  @Test
  void eachTypeHasAStatusAndNothingElse() {
    assertThat(
            EveryFailure.describedBy(
                failure ->
                    EveryFailure.summary(BrowserFailures.answerTo(failure))
                        + (BrowserFailures.isNotAdmitted(failure) ? " not admitted" : "")))
        .containsExactlyInAnyOrderElementsOf(
            """
            Invalid 400
            MalformedName 412
            Unauthenticated 401 not admitted
            Forbidden 403 not admitted
            NotFound 404
            Conflict 409
            PreconditionFailed 412
            TooLarge 413
            TooSlow 408
            LengthRequired 411
            CorruptContent 422
            UnsatisfiableRange 416
            Throttled 429
            Internal 500
            Unavailable 503
            UpstreamError 502
            UpstreamTimeout 504
            DiskFull 507
            NoSuchContainer 404
            NoSuchObject 404
            NoSuchUpload 404
            ContainerNotEmpty 409
            BadSegment 409
            AlreadyExists 412
            OverQuota 413
            ChecksumMismatch 422
            ObjectDamaged 500
            BackendRefused 502
            DiskFailed 503
            NoStore 503
            ObjectChanged 503
            StoreFull 507
            NoSuchVersion 404
            VersionLocked 403 not admitted
            NoObjectLock 400
            VersioningConflict 409
            Unsupported 409
            """
                .lines()
                .toList());
  }

  @Test
  void aScriptIsGivenNoToken() {
    Problem problem =
        BrowserFailures.answerTo(EveryFailure.challengeFor(EveryFailure.challenge("a")));

    assertThat(problem.headers()).isEmpty();
    assertThat(problem.toJson())
        .hasToString(
"""
{"detail":"this needs a token that the policy's ACP has countersigned","title":"Unauthorized","status":401}""");
  }
}
