package dev.countersign.cp.door.webdav;

import dev.countersign.cp.objects.dav.Locked;
import dev.countersign.protocol.BasicPassword;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.Unauthenticated;

/**
 * The WebDAV door's mapper. It answers as the JSON API does, but knows locks and also offers Basic.
 */
final class DavFailures {
  private DavFailures() {}

  static Problem answerTo(Failure failure) {
    if (failure instanceof Locked) {
      return new Problem(423, failure.detail());
    }
    Problem problem = Problems.from(failure);
    // Basic comes first, since some clients read only one scheme.
    return failure instanceof Unauthenticated
        ? problem.withFirstHeader("WWW-Authenticate", BasicPassword.CHALLENGE)
        : problem;
  }
}
