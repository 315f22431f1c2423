package dev.countersign.cp.door.s3.lifecycle;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** {@code ?lifecycle} on a bucket. */
@Singleton
class LifecycleRequests implements Subresource {
  private static final String ROOT = "LifecycleConfiguration";
  private static final int MAX_XML_BYTES = 1 << 20;

  private final Lifecycles lifecycles;

  LifecycleRequests(Lifecycles lifecycles) {
    this.lifecycles = lifecycles;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "lifecycle").needs(Operation.MANAGE, this::get),
        S3Operation.onBucket("PUT", "lifecycle").needs(Operation.MANAGE, this::put),
        S3Operation.onBucket("DELETE", "lifecycle").needs(Operation.MANAGE, this::delete));
  }

  private Uni<?> get(S3Request request, Permit permit) {
    return lifecycles
        .get(permit, request.name())
        .map(
            found ->
                found.orElseThrow(
                    () -> S3Error.NO_SUCH_LIFECYCLE.exception("the bucket has no lifecycle rules")))
        .invoke(() -> stateTransitionDefault(request))
        .invoke(rules -> S3Answers.send(request.context(), ROOT, LifecycleWriter.write(rules)));
  }

  private Uni<?> put(S3Request request, Permit permit) {
    return request
        .xml(ROOT, MAX_XML_BYTES)
        .map(LifecycleReader::read)
        .call(rules -> lifecycles.put(permit, request.name(), rules))
        .invoke(() -> stateTransitionDefault(request))
        .invoke(() -> request.end(200));
  }

  private Uni<?> delete(S3Request request, Permit permit) {
    return lifecycles.remove(permit, request.name()).invoke(() -> request.end(204));
  }

  /** It means nothing without transitions, but S3 always sends it, and clients may compare it. */
  private static void stateTransitionDefault(S3Request request) {
    request
        .response()
        .putHeader("x-amz-transition-default-minimum-object-size", "all_storage_classes_128K");
  }
}
