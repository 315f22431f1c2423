package dev.countersign.cp.door.s3.cors;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.objects.cors.CorsRule;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** GetBucketCors, PutBucketCors and DeleteBucketCors. */
@Singleton
class CorsRequests implements Subresource {
  private final ContainerSettings settings;

  CorsRequests(ContainerSettings settings) {
    this.settings = settings;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "cors").needs(Operation.MANAGE, this::get),
        S3Operation.onBucket("PUT", "cors").needs(Operation.MANAGE, this::put),
        S3Operation.onBucket("DELETE", "cors").needs(Operation.MANAGE, this::delete));
  }

  private Uni<?> get(S3Request request, Permit permit) {
    return settings
        .get(permit, request.name(), CorsRule.SETTING)
        .map(
            rules ->
                rules.orElseThrow(
                    () -> S3Error.NO_SUCH_CORS.exception("the bucket has no CORS rules")))
        .<JsonNode>map(rules -> Json.object().set("CORSRule", CorsRule.toJson(rules)))
        .invoke(members -> S3Answers.send(request.context(), CorsXml.ROOT, members));
  }

  private Uni<?> put(S3Request request, Permit permit) {
    return request
        .xml(CorsXml.ROOT, CorsXml.MAX_BYTES)
        .chain(xml -> settings.put(permit, request.name(), CorsRule.SETTING, CorsXml.read(xml)))
        .invoke(() -> request.end(200));
  }

  private Uni<?> delete(S3Request request, Permit permit) {
    return settings.remove(permit, request.name(), CorsRule.SETTING).invoke(() -> request.end(204));
  }
}
