package dev.countersign.acp.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.policy.engine.ExpressionCompiler;
import dev.countersign.acp.policy.engine.Policy;
import dev.countersign.acp.policy.review.Finding;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.limit.Workers;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** Policies as they are sent and answered. The text may be large, so a worker handles it. */
@Singleton
class PolicyDocuments {
  private static final int MAX_WAITING = 128;

  private final PolicyUris uris;
  private final Workers workers = new Workers("policy editing", 1, MAX_WAITING);

  private final ExpressionCompiler compiler;

  PolicyDocuments(PolicyUris uris, ExpressionCompiler compiler) {
    this.compiler = compiler;
    this.uris = uris;
  }

  Uni<Draft> readNew(HttpServerRequest request) {
    return read(request, Json.object());
  }

  Uni<Draft> readEdit(HttpServerRequest request, PolicyHead policy) {
    return read(request, labels(policy));
  }

  Uni<Draft> readStored(String document) {
    return workers.call(() -> Draft.parse(document.getBytes(UTF_8), Json.object(), compiler));
  }

  Uni<Response.ResponseBuilder> answer(int status, PolicyRow row, List<Finding> warnings) {
    PolicyHead head = row.head();
    return workers.call(
        () ->
            Answers.builder(
                    status,
                    withWarnings(
                        labels(head).setAll((ObjectNode) Json.parse(row.document)), warnings))
                .header("ETag", head.etag()));
  }

  /** Adds the member only if there is something to say. */
  private static ObjectNode withWarnings(ObjectNode json, List<Finding> findings) {
    return findings.isEmpty()
        ? json
        : json.set(Warning.MEMBER, AnswerJson.arrayOf(Warning.allOf(findings)));
  }

  private Uni<Draft> read(HttpServerRequest request, ObjectNode labels) {
    return JsonBody.bytes(request, Policy.MAX_BYTES)
        .chain(body -> workers.call(() -> Draft.parse(body, labels, compiler)));
  }

  private ObjectNode labels(PolicyHead policy) {
    ObjectNode labels = Json.object().put("uri", uris.of(policy.id()));
    return policy.ownerName() == null ? labels : labels.put("owner", policy.ownerName());
  }
}
