package dev.countersign.cp.door.s3.tags;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.door.s3.Tags;
import dev.countersign.cp.objects.Tagging;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;

/** {@code ?tagging}, on a key or on a bucket. */
@Singleton
class TaggingRequests implements Subresource {
  private static final String TAGGING = "tagging";
  private static final String ROOT = "Tagging";

  private final Tagging tagging;

  TaggingRequests(Tagging tagging) {
    this.tagging = tagging;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        onObject("GET").needs(Operation.READ, this::get),
        onObject("PUT").needs(Operation.WRITE, this::put),
        onObject("DELETE")
            .needs(Operation.WRITE, (request, permit) -> replace(request, permit, Map.of(), 204)),
        S3Operation.onBucket("GET", TAGGING).needs(Operation.LIST, this::getOfBucket),
        S3Operation.onBucket("PUT", TAGGING).needs(Operation.MANAGE, this::putOnBucket),
        S3Operation.onBucket("DELETE", TAGGING)
            .needs(
                Operation.MANAGE, (request, permit) -> replaceOnBucket(request, permit, Map.of())));
  }

  private Uni<?> get(S3Request request, Permit permit) {
    return tagging
        .find(permit, request.name(), request.versionId())
        .invoke(object -> nameVersion(request, object))
        .invoke(object -> send(request, object.attributes().tags()));
  }

  private Uni<?> put(S3Request request, Permit permit) {
    return read(request, Tags.MAX_ON_OBJECT).call(tags -> replace(request, permit, tags, 200));
  }

  private Uni<?> replace(S3Request request, Permit permit, Map<String, String> tags, int status) {
    return tagging
        .replace(permit, request.name(), request.versionId(), tags)
        .invoke(object -> nameVersion(request, object))
        .invoke(() -> request.end(status));
  }

  private Uni<?> getOfBucket(S3Request request, Permit permit) {
    return tagging
        .ofContainer(permit, request.name())
        .invoke(
            tags -> {
              if (tags.isEmpty()) {
                throw S3Error.NO_SUCH_TAG_SET.exception("the bucket has no tags");
              }
              send(request, tags);
            });
  }

  private Uni<?> putOnBucket(S3Request request, Permit permit) {
    return read(request, Tags.MAX_ON_BUCKET).call(tags -> replaceOnBucket(request, permit, tags));
  }

  private Uni<?> replaceOnBucket(S3Request request, Permit permit, Map<String, String> tags) {
    return tagging.replaceOfContainer(permit, request.name(), tags).invoke(() -> request.end(204));
  }

  private static Uni<Map<String, String>> read(S3Request request, int max) {
    return request.xml(ROOT, Tags.MAX_XML_BYTES).map(xml -> Tags.inXml(xml, max));
  }

  private static void send(S3Request request, Map<String, String> tags) {
    ObjectNode members = Json.object();
    members.putObject("TagSet").set("Tag", Tags.toXml(tags));
    S3Answers.send(request.context(), ROOT, members);
  }

  private static void nameVersion(S3Request request, ObjectInfo object) {
    if (request.versionId().isPresent() || !object.versionId().equals(Version.NULL_ID)) {
      request.response().putHeader("x-amz-version-id", object.versionId());
    }
  }

  private static S3Operation.Route onObject(String method) {
    return S3Operation.onObject(method, TAGGING).withOptions("versionId");
  }
}
