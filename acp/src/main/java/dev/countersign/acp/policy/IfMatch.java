package dev.countersign.acp.policy;

import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.stream.Stream;

/** The precondition of an edit (RFC 9110 section 13.1.1). With no header, it always holds. */
record IfMatch(List<String> tags) {
  static IfMatch of(HttpServerRequest request) {
    return new IfMatch(
        request.headers().getAll("If-Match").stream()
            .flatMap(line -> Stream.of(line.split(",", -1)))
            .map(String::strip)
            .toList());
  }

  /** The revision that a page showed when its form was filled in. */
  static IfMatch of(Query form) {
    return new IfMatch(List.of('"' + form.get("revision") + '"'));
  }

  void check(PolicyHead policy) {
    if (!tags.isEmpty() && !tags.equals(List.of("*")) && !tags.contains(policy.etag())) {
      throw new PreconditionFailed(
          "If-Match does not name the policy's present ETag; get the policy again");
    }
  }
}
