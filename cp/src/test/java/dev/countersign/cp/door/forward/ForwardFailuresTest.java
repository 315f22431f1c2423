package dev.countersign.cp.door.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.EveryFailure;
import dev.countersign.protocol.Challenge;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.Invalid;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ForwardFailuresTest {
  @Test
  void eachTypeHasAStatusThatNginxPassesOn() {
    assertThat(EveryFailure.describedBy(ForwardFailuresTest::summary))
        .containsExactlyInAnyOrderElementsOf(
            """
            Invalid 403
            MalformedName 403
            Unauthenticated 401 [WWW-Authenticate: Swift, Bearer]
            Forbidden 403
            NotFound 403
            Conflict 403
            PreconditionFailed 403
            TooLarge 403
            TooSlow 403
            LengthRequired 403
            CorruptContent 403
            UnsatisfiableRange 403 [Content-Range: bytes */7]
            Throttled 429 [Retry-After: 3]
            Internal 500
            Unavailable 503 [Retry-After: 1]
            UpstreamError 502
            UpstreamTimeout 504
            DiskFull 507
            NoSuchContainer 403
            NoSuchObject 403
            NoSuchUpload 403
            ContainerNotEmpty 403
            BadSegment 403
            AlreadyExists 403
            OverQuota 403
            ChecksumMismatch 403
            ObjectDamaged 500
            BackendRefused 502
            DiskFailed 503
            NoStore 503
            ObjectChanged 503
            StoreFull 507
            NoSuchVersion 403
            VersionLocked 403
            NoObjectLock 403
            VersioningConflict 403
            Unsupported 403
            """
                .lines()
                .toList());
  }

  @Test
  void challengesShareOneLine() {
    Challenge first = EveryFailure.challenge("a");
    Challenge second = EveryFailure.challenge("b");

    Problem problem = ForwardFailures.answerTo(EveryFailure.challengeFor(first, second), false);

    assertThat(problem.headers())
        .contains(Map.entry("WWW-Authenticate", first.toHeader() + ", " + second.toHeader()));
    assertThat(problem.toJson())
        .hasToString(
"""
{"detail":"this needs a token that the policy's ACP has countersigned","title":"Unauthorized","status":401,"require":"any","challenges":[%s,%s]}"""
                .formatted(first.toJson(), second.toJson()));
  }

  @Test
  void theDetailIsMadeSafeForAHeaderAndAPreflightIsMarked() {
    Problem problem = ForwardFailures.answerTo(new Invalid("a \"b\"\r\n\\é"), true);

    assertThat(EveryFailure.summary(problem))
        .isEqualTo("403 [Countersign-Detail: a ?b?????] [Countersign-Preflight: refused]");
  }

  /** Checks the detail's header, and leaves it out. */
  private static String summary(Failure failure) {
    String summary = EveryFailure.summary(ForwardFailures.answerTo(failure, false));
    String detail = " [Countersign-Detail: " + failure.detail() + "]";
    assertThat(summary).contains(detail);
    return summary.replace(detail, "");
  }
}
