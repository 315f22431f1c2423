package dev.countersign.acp.policy;

import dev.countersign.acp.policy.review.Finding;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;

/** A finding of a policy's review, as the API gives it. */
@RegisterForReflection
record Warning(String detail, int rule, boolean serious) implements Answer {
  /** The member that lists warnings, in a policy's answer and in a refusal to save one. */
  static final String MEMBER = "warnings";

  static List<Warning> allOf(List<Finding> findings) {
    return findings.stream().map(it -> new Warning(it.detail(), it.rule(), it.serious())).toList();
  }
}
