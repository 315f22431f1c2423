package dev.countersign.cp.door.browser;

import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Unauthenticated;

/** The browser door's mapper. */
final class BrowserFailures {
  private BrowserFailures() {}

  /** Whether the visitor gets a round or the page of denial, in place of the problem page. */
  static boolean isNotAdmitted(Throwable failure) {
    return failure instanceof Unauthenticated || failure instanceof Forbidden;
  }

  /**
   * What the problem page shows, and what a page's script gets. It has no challenges, since only a
   * round may give a browser a token.
   */
  static Problem answerTo(Failure failure) {
    return new Problem(Problems.from(failure).status(), failure.detail());
  }
}
