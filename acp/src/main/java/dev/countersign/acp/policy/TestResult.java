package dev.countersign.acp.policy;

import dev.countersign.acp.policy.engine.Evaluation;
import dev.countersign.acp.policy.engine.GrantedLevel;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a policy would answer, and why. A denial has no level and no lifetime. */
@RegisterForReflection
record TestResult(
    boolean allowed,
    @Nullable Integer level,
    @Nullable Integer lifetime,
    String reason,
    List<String> passedOver,
    long revision)
    implements Answer {
  static TestResult of(Evaluation evaluation, long revision) {
    Optional<GrantedLevel> granted = evaluation.granted();
    return new TestResult(
        granted.isPresent(),
        granted.map(GrantedLevel::level).orElse(null),
        granted.map(GrantedLevel::lifetime).orElse(null),
        evaluation.reason(),
        evaluation.passedOver(),
        revision);
  }
}
