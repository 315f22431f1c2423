package dev.countersign.acp.policy;

import dev.countersign.acp.policy.engine.InvalidRule;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Failure;
import java.util.List;

/** A policy was not saved, because its review found serious mistakes. */
@SuppressWarnings("serial")
final class SeriousFindings extends InvalidRule {
  private final List<Finding> findings;

  private SeriousFindings(String detail, List<Finding> findings) {
    super(findings.get(0).rule(), detail);
    this.findings = findings;
  }

  static Failure of(List<Finding> findings) {
    String more = findings.size() == 1 ? "" : " (and " + (findings.size() - 1) + " more)";
    return new SeriousFindings(findings.get(0).detail() + more, findings)
        .withMember(Warning.MEMBER, AnswerJson.arrayOf(Warning.allOf(findings)));
  }

  List<Finding> findings() {
    return findings;
  }
}
