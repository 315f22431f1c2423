package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.support.S3Door;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * Sixteen writers that each add their name to one object, and start again when they lose a race.
 */
public final class RacingWriters {
  private static final int WRITERS = 16;
  private static final String KEY = "list";

  private RacingWriters() {}

  /** The writers are shared out among the doors, which may belong to replicas. */
  public static void assertNoUpdateIsLost(String bucket, S3Door... doors) {
    List<S3Client> clients = Stream.of(doors).map(S3Door::client).toList();
    try {
      S3Client first = clients.get(0);
      String start =
          first.putObject(put -> put.bucket(bucket).key(KEY), RequestBody.fromString("")).eTag();
      Crowd.start(
              WRITERS,
              writer -> append(clients.get(writer % clients.size()), bucket, writer, start))
          .join();

      assertThat(read(first, bucket).asUtf8String().lines().map(Integer::valueOf))
          .containsExactlyInAnyOrderElementsOf(IntStream.range(0, WRITERS).boxed().toList());
    } finally {
      clients.forEach(S3Client::close);
    }
  }

  /** All begin from the same ETag, so all but one must lose at least once. */
  private static void append(S3Client s3, String bucket, int writer, String start) {
    String etag = start;
    String list = "";
    while (!replace(s3, bucket, etag, list + writer + "\n")) {
      ResponseBytes<GetObjectResponse> current = read(s3, bucket);
      etag = current.response().eTag();
      list = current.asUtf8String();
    }
  }

  private static boolean replace(S3Client s3, String bucket, String etag, String content) {
    try {
      s3.putObject(
          put -> put.bucket(bucket).key(KEY).ifMatch(etag), RequestBody.fromString(content));
      return true;
    } catch (S3Exception refusal) {
      assertThat(refusal.statusCode()).as(refusal.getMessage()).isEqualTo(412);
      return false;
    }
  }

  private static ResponseBytes<GetObjectResponse> read(S3Client s3, String bucket) {
    return s3.getObjectAsBytes(get -> get.bucket(bucket).key(KEY));
  }
}
