package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.acp.policy.review.Reviews;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Reviews stored policies for likely mistakes. */
@Singleton
class PolicyWarnings {

  private final Reviews reviews;
  private final Policies policies;

  PolicyWarnings(Reviews reviews, Policies policies) {
    this.reviews = reviews;
    this.policies = policies;
  }

  Uni<List<Finding>> of(Identity user, String document) {
    return reviews.reviewerFor(user).apply(document);
  }

  /** By the policies' ids. Their texts may be large, so one is held at a time. */
  Uni<Map<String, List<Finding>>> ofEach(Identity user, List<PolicyHead> heads) {
    Function<String, Uni<List<Finding>>> reviewer = reviews.reviewerFor(user);
    return Multi.createFrom()
        .iterable(heads)
        .onItem()
        .transformToUniAndConcatenate(
            head -> documentOf(head).chain(reviewer::apply).map(it -> Map.entry(head.id(), it)))
        .collect()
        .asMap(Map.Entry::getKey, Map.Entry::getValue);
  }

  /** A policy that was deleted meanwhile counts as empty. */
  private Uni<String> documentOf(PolicyHead head) {
    return policies
        .get(head)
        .map(row -> row.document)
        .onFailure(NotFound.class)
        .recoverWithItem("{}");
  }
}
