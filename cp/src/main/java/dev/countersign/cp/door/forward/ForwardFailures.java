package dev.countersign.cp.door.forward;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.mapping;

import dev.countersign.cp.access.ChallengeRequired;
import dev.countersign.protocol.Wire;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.Throttled;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import java.util.Map;

/**
 * The mapper of forward auth. A request at fault gets 401, 403 or 429, since nginx takes other
 * statuses for a fault of the CP. nginx passes on no body, and only one line of each header.
 */
final class ForwardFailures {
  private ForwardFailures() {}

  static Problem answerTo(Failure failure, boolean isPreflight) {
    Problem answer =
        new Problem(statusOf(failure), failure.detail())
            .withHeader("Countersign-Detail", failure.detail().replaceAll("[^ -~]|[\"\\\\]", "?"));
    if (failure instanceof ChallengeRequired required) {
      required
          .decision()
          .toJson()
          .properties()
          .forEach(member -> answer.withMember(member.getKey(), member.getValue()));
    }
    Problems.headersOf(failure).stream()
        .collect(groupingBy(Map.Entry::getKey, mapping(Map.Entry::getValue, joining(", "))))
        .forEach(answer::withHeader);
    return isPreflight ? answer.withHeader(Wire.PREFLIGHT_HEADER, "refused") : answer;
  }

  private static int statusOf(Failure failure) {
    return failure instanceof Fault
            || failure instanceof Unauthenticated
            || failure instanceof Throttled
        ? Problems.from(failure).status()
        : 403;
  }
}
