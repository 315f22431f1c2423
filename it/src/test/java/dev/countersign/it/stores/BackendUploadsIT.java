package dev.countersign.it.stores;

import static dev.countersign.it.support.PartUpload.FIVE_MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.PartUpload;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Testbed;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;

/** A multipart upload at the CP is one at its S3 backend. */
@FullSuite
@ParameterizedClass
@ValueSource(strings = {"minio", "seaweedfs", "swift"})
class BackendUploadsIT {
  private static final Map<String, Account> ACCOUNTS = new HashMap<>();
  private static Map<String, Backend> backends;
  private static Cp cp;

  @Parameter String peer;

  private final String bucket = Testbed.unique("parts");
  private S3Client s3;
  private S3Client direct;

  @BeforeAll
  static void start() {
    backends =
        Map.of("minio", Backend.minio(), "seaweedfs", Backend.seaweedfs(), "swift", Backend.s3());
    cp = Cp.create().with("COUNTERSIGN_SWEEP_SECONDS", 1);
    backends.forEach(
        (name, backend) -> cp.with(backend.settings(name.toUpperCase(Locale.ROOT), name)));
    cp.start();
  }

  @AfterAll
  static void stop() {
    if (cp != null) {
      cp.close();
    }
  }

  @BeforeEach
  void makeBucket() {
    s3 = S3Door.ofOwner(ACCOUNTS.computeIfAbsent(peer, cp::newAccount)).client();
    direct = S3Peer.of(backends.get(peer));
    s3.createBucket(request -> request.bucket(bucket));
  }

  @AfterEach
  void removeBucket() {
    s3.deleteObject(request -> request.bucket(bucket).key("o"));
    s3.deleteBucket(request -> request.bucket(bucket));
    s3.close();
    direct.close();
  }

  @Test
  void theBackendTakesThePartsAndJoinsThem() {
    PartUpload upload =
        PartUpload.start(s3, bucket, "o", start -> start.metadata(Map.of("a", "1")));
    CompletedPart first = upload.part(1, FIVE_MIB);
    upload.part(2, "left out");
    upload.part(5, "replaced");
    CompletedPart last = upload.part(5, "tail");
    assertThatThrownBy(() -> upload.part(5, "wrong", part -> part.checksumCRC32("AAAAAA==")))
        .hasMessageContaining("CRC32");
    assertThat(
            direct
                .listParts(
                    list -> list.bucket(bucket).key("o").uploadId(atBackend("o").get(0).uploadId()))
                .parts())
        .extracting(part -> part.partNumber())
        .contains(1, 2, 5);

    String etag = upload.complete(first, last).eTag();

    assertThat(atBackend("o")).isEmpty();
    assertThat(
            direct
                .getObjectAsBytes(get -> get.bucket(bucket).key("o").range("bytes=-6"))
                .asUtf8String())
        .isEqualTo("78tail");
    assertThat(head().eTag()).isEqualTo(etag).endsWith("-2\"");
    assertThat(s3.listObjectsV2(list -> list.bucket(bucket)).contents().get(0).eTag())
        .isEqualTo(etag);
    assertThat(head().metadata()).isEqualTo(Map.of("a", "1"));
    assertThat(head().checksumCRC32()).isNotNull();

    direct.putObject(put -> put.bucket(bucket).key("o"), RequestBody.fromString("other bytes"));
    assertThat(head().checksumCRC32()).isNull();
    assertThat(head().eTag()).doesNotContain("-");
  }

  @Test
  void anUploadThatIsAbortedOrAbandonedIsAbortedAtTheBackend() {
    PartUpload aborted = PartUpload.start(s3, bucket, "o");
    PartUpload abandoned = PartUpload.start(s3, bucket, "p");
    abandoned.part(1, "x");

    aborted.abort();
    assertThat(atBackend("o")).isEmpty();
    assertThat(atBackend("p")).hasSize(1);

    cp.database()
        .run(
            "update uploads set started = started - interval '7 days' where id = ? returning id",
            abandoned.id());
    await()
        .until(
            () -> atBackend("p").isEmpty() && cp.database().count("uploads where name = 'p'") == 0);
  }

  /** MinIO lists a bucket's uploads properly only for one whole key. */
  private List<MultipartUpload> atBackend(String key) {
    return direct.listMultipartUploads(list -> list.bucket(bucket).prefix(key)).uploads();
  }

  private HeadObjectResponse head() {
    return s3.headObject(head -> head.bucket(bucket).key("o").checksumMode(ChecksumMode.ENABLED));
  }
}
