package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.problem.Fault;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import jakarta.inject.Singleton;
import java.util.Optional;

/** {@code x-amz-expiration}, which says when a lifecycle rule will delete an object. */
@Singleton
class ExpirationHeader {
  private final Lifecycles lifecycles;

  ExpirationHeader(Lifecycles lifecycles) {
    this.lifecycles = lifecycles;
  }

  /** It is only advice, so a write that has succeeded does not fail for want of it. */
  Uni<?> tell(S3Request request, Permit permit, ObjectInfo object) {
    if (request.versionId().isPresent()) {
      return Uni.createFrom().voidItem();
    }
    Uni<Optional<Lifecycle.End>> expiry =
        request.method().matches("GET|HEAD")
            ? lifecycles.expiryOfRead(permit, object)
            : lifecycles.expiryOfWritten(permit, object);
    return expiry
        .onFailure(Fault.class)
        .recoverWithItem(Optional.empty())
        .invoke(end -> end.ifPresent(planned -> write(request.response(), planned)));
  }

  /** The head of a slow answer has gone out already. */
  private static void write(HttpServerResponse response, Lifecycle.End end) {
    if (!response.headWritten()) {
      response.putHeader(
          "x-amz-expiration",
          "expiry-date=\"%s\", rule-id=\"%s\""
              .formatted(Timestamps.http(end.time()), PercentCoding.encodePath(end.ruleId())));
    }
  }
}
