package dev.countersign.cp.door.s3.fixed;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.door.s3.SupportedFeatures;
import dev.countersign.cp.objects.Presence;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The settings that no bucket has. Each can be read and deleted, and none can be set. */
@Singleton
class AbsentSettings implements Subresource {
  private static final String GUARDS = SupportedFeatures.USE_GUARDS;
  private static final String NO_REPORTS = "the CP writes no reports into buckets";

  private final Presence presence;

  AbsentSettings(Presence presence) {
    this.presence = presence;
  }

  @Override
  public List<S3Operation> operations() {
    return Stream.of(
            missing("policy", S3Error.NO_SUCH_POLICY, GUARDS),
            missing("policyStatus", S3Error.NO_SUCH_POLICY, GUARDS),
            missing("publicAccessBlock", S3Error.NO_SUCH_PUBLIC_ACCESS_BLOCK, GUARDS),
            missing(
                "ownershipControls",
                S3Error.NO_SUCH_OWNERSHIP_CONTROLS,
                "an account owns all that it holds"),
            missing("encryption", S3Error.NO_SUCH_ENCRYPTION, "the CP does not encrypt"),
            missing("website", S3Error.NO_SUCH_WEBSITE, "a bucket is not a website"),
            missing(
                "replication", S3Error.NO_SUCH_REPLICATION, "the CP does not replicate buckets"),
            constant("logging", "BucketLoggingStatus", Json.object(), NO_REPORTS),
            constant("accelerate", "AccelerateConfiguration", Json.object(), "there is one route"),
            constant(
                "requestPayment",
                "RequestPaymentConfiguration",
                Json.object().put("Payer", "BucketOwner"),
                "a bucket has no payer to choose"),
            emptyList("analytics", "ListBucketAnalyticsConfigurationResult", NO_REPORTS),
            emptyList("inventory", "ListInventoryConfigurationsResult", NO_REPORTS),
            emptyList("metrics", "ListMetricsConfigurationsResult", NO_REPORTS),
            emptyList(
                "intelligent-tiering",
                "ListBucketIntelligentTieringConfigurationsOutput",
                "the only storage class is STANDARD"))
        .flatMap(List::stream)
        .toList();
  }

  /** A setting whose absence S3 reports with an error. */
  private List<S3Operation> missing(String selector, S3Error error, String reason) {
    return operations(
        selector,
        reason,
        request -> {
          throw error.exception("no bucket has ?%s: %s".formatted(selector, reason));
        });
  }

  /** A setting whose absence S3 reports with a document. */
  private List<S3Operation> constant(String selector, String root, JsonNode value, String reason) {
    return operations(selector, reason, request -> S3Answers.send(request.context(), root, value));
  }

  /** A setting of which a bucket in S3 can have several, each with an id. */
  private List<S3Operation> emptyList(String selector, String root, String reason) {
    return operations(
        selector,
        reason,
        request -> {
          if (request.query().has("id")) {
            throw S3Error.NO_SUCH_CONFIGURATION.exception(reason);
          }
          S3Answers.send(request.context(), root, Json.object().put("IsTruncated", false));
        });
  }

  private List<S3Operation> operations(String selector, String reason, Consumer<S3Request> report) {
    Consumer<S3Request> refuse =
        request -> {
          throw S3Error.NOT_IMPLEMENTED.exception(
              "?%s cannot be set: %s".formatted(selector, reason));
        };
    return List.of(
        operation("GET", selector, Operation.LIST, report),
        operation("PUT", selector, Operation.MANAGE, refuse),
        operation("DELETE", selector, Operation.MANAGE, request -> request.end(204)));
  }

  private S3Operation operation(
      String method, String selector, Operation need, Consumer<S3Request> answer) {
    return S3Operation.onBucket(method, selector)
        .withOptions("id")
        .needs(
            need,
            (request, permit) ->
                presence
                    .checkContainer(request.caller(), request.name())
                    .invoke(() -> answer.accept(request)));
  }
}
