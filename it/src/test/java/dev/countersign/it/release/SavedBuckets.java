package dev.countersign.it.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.it.stores.S3Peer;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** What a release wrote to an S3 backend. Closing removes it from that backend. */
final class SavedBuckets implements AutoCloseable {
  static final String ACCOUNT = "remote";

  private static final String EXPIRY = "countersign-expires";

  private final S3Client s3;
  private final List<String> buckets;

  /** The CP's database names the bucket that holds the parts. */
  SavedBuckets(Backend backend, Cp cp) {
    String holder =
        cp.database().run("select holder from uploads where account = ?", ACCOUNT).get(0);
    buckets = List.of(SavedUploads.BUCKET, holder);
    s3 = S3Peer.of(backend);
  }

  void saveTo(Path folder) throws IOException {
    Files.createDirectory(folder);
    ArrayNode index = Json.array();
    for (String bucket : buckets) {
      for (String key : keysIn(bucket)) {
        ResponseBytes<GetObjectResponse> object =
            s3.getObjectAsBytes(get -> get.bucket(bucket).key(key));
        Files.write(folder.resolve(key), object.asByteArray());
        ObjectNode entry = index.addObject().put("bucket", bucket).put("key", key);
        entry.put("type", object.response().contentType());
        object.response().metadata().forEach(entry.putObject("metadata")::put);
      }
    }
    Files.writeString(folder.resolve("index.json"), index.toPrettyString() + "\n");
  }

  /** A part is dated to now, as its upload is. */
  void restoreFrom(Path folder) throws IOException {
    buckets.forEach(bucket -> s3.createBucket(create -> create.bucket(bucket)));
    for (JsonNode entry : Json.parse(Files.readAllBytes(folder.resolve("index.json")))) {
      String bucket = entry.path("bucket").asText();
      String key = entry.path("key").asText();
      Map<String, String> metadata = new HashMap<>();
      entry.path("metadata").forEachEntry((name, value) -> metadata.put(name, value.asText()));
      if (!bucket.equals(SavedUploads.BUCKET)) {
        metadata.put(
            EXPIRY, Long.toString(Instant.now().plus(Duration.ofDays(7)).getEpochSecond()));
      }
      s3.putObject(
          put ->
              put.bucket(bucket)
                  .key(key)
                  .contentType(entry.path("type").asText())
                  .metadata(metadata),
          RequestBody.fromFile(folder.resolve(key)));
    }
  }

  @Override
  public void close() {
    try (s3) {
      for (String bucket : buckets) {
        keysIn(bucket).forEach(key -> s3.deleteObject(delete -> delete.bucket(bucket).key(key)));
        s3.deleteBucket(delete -> delete.bucket(bucket));
      }
    }
  }

  private List<String> keysIn(String bucket) {
    return s3.listObjectsV2(list -> list.bucket(bucket)).contents().stream()
        .map(S3Object::key)
        .toList();
  }
}
