package dev.countersign.acp.policy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry in a list of policies. */
@RegisterForReflection
record PolicySummary(
    String uri,
    @Nullable String owner,
    @Nullable String name,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Warning> warnings) {
  /** One page of such a list. */
  @RegisterForReflection
  record Listing(List<PolicySummary> policies, @Nullable String next) implements Answer {}

  static PolicySummary of(PolicyHead policy, PolicyUris uris, List<Finding> findings) {
    return new PolicySummary(
        uris.of(policy.id()), policy.ownerName(), policy.name(), Warning.allOf(findings));
  }
}
