package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.acp.policy.review.Reviews;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The slips in policies, as their owners are told of them. */
@Singleton
class PolicyWarnings {
  static final String MEMBER = "warnings";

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

  static ArrayNode toJson(List<Finding> findings) {
    return Json.array().addAll(findings.stream().map(Finding::toJson).toList());
  }

  /** Adds the member only if there is something to say. */
  static ObjectNode added(ObjectNode json, List<Finding> findings) {
    return findings.isEmpty() ? json : json.set(MEMBER, toJson(findings));
  }

  /** One that was deleted meanwhile has no slips. */
  private Uni<String> documentOf(PolicyHead head) {
    return policies
        .get(head)
        .map(row -> row.document)
        .onFailure(failure -> failure instanceof Problem problem && problem.status() == 404)
        .recoverWithItem("{}");
  }
}
