package dev.countersign.it.doors;

import static dev.countersign.it.doors.S3OperationsIT.assertRefused;
import static dev.countersign.it.support.PartUpload.FIVE_MIB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static software.amazon.awssdk.services.s3.model.ChecksumAlgorithm.CRC32;
import static software.amazon.awssdk.services.s3.model.ChecksumAlgorithm.SHA256;
import static software.amazon.awssdk.services.s3.model.ChecksumAlgorithm.SHA512;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.PartUpload;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.ChecksumType;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.GetObjectAttributesResponse;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;
import software.amazon.awssdk.services.s3.model.ObjectPart;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Stored checksums, and objects that came in parts, on the local store. */
class S3PartsIT {
  private static final String WHOLE = FIVE_MIB + "tail";

  private final String bucket = Testbed.unique("b");
  private Account account;
  private S3Client s3;

  Stores.Kind store() {
    return Stores.Kind.LOCAL;
  }

  @BeforeEach
  void makeBucket() {
    account = Stores.account(store());
    s3 = S3Door.ofOwner(account).client();
    s3.createBucket(request -> request.bucket(bucket));
  }

  @AfterEach
  void close() {
    s3.close();
  }

  @Test
  void anObjectKeepsItsPartsTheirEtagAndTheirCombinedCrc() {
    PartUpload upload =
        PartUpload.start(
            s3,
            bucket,
            "o",
            start -> start.checksumAlgorithm(CRC32).checksumType(ChecksumType.FULL_OBJECT));
    CompletedPart[] parts = {upload.part(1, FIVE_MIB), upload.part(2, "tail")};
    assertRefused("BadDigest", () -> upload.complete(end -> end.checksumCRC32("AAAAAA=="), parts));

    CompleteMultipartUploadResponse done =
        upload.complete(end -> end.checksumCRC32(crc32(WHOLE)), parts);

    assertThat(List.of(done.eTag(), done.checksumCRC32()))
        .containsExactly(etagOfTheParts(), crc32(WHOLE));
    assertThat(head("o").checksumCRC32()).isEqualTo(crc32(WHOLE));
    assertThat(s3.listObjectsV2(list -> list.bucket(bucket)).contents())
        .extracting(S3Object::eTag)
        .containsExactly(done.eTag());
    ResponseBytes<GetObjectResponse> last =
        s3.getObjectAsBytes(get -> get.bucket(bucket).key("o").partNumber(2).ifMatch(done.eTag()));
    assertThat(last.asUtf8String()).isEqualTo("tail");
    assertThat(last.response().partsCount()).isEqualTo(2);
    assertThat(last.response().contentRange()).isEqualTo("bytes 5242880-5242883/5242884");
    assertThat(s3.headObject(head -> head.bucket(bucket).key("o").partNumber(1)).contentLength())
        .isEqualTo(5 << 20);
    assertThat(
            s3.getObjectAsBytes(
                    get ->
                        get.bucket(bucket)
                            .key("o")
                            .range("bytes=5242878-5242881")
                            .checksumMode(ChecksumMode.ENABLED))
                .asUtf8String())
        .isEqualTo("78ta");
    GetObjectAttributesResponse attributes =
        s3.getObjectAttributes(
            get ->
                get.bucket(bucket)
                    .key("o")
                    .objectAttributes(ObjectAttributes.OBJECT_PARTS, ObjectAttributes.CHECKSUM));
    assertThat(attributes.objectParts().parts())
        .extracting(ObjectPart::size)
        .containsExactly(5L << 20, 4L);
    assertThat(attributes.checksum().checksumType()).isEqualTo(ChecksumType.FULL_OBJECT);

    account
        .asOwner()
        .header("X-Object-Meta-A", "1")
        .post(account.path("/" + bucket + "/o"))
        .then()
        .statusCode(202);
    assertThat(List.of(head("o").eTag(), head("o").checksumCRC32()))
        .containsExactly(done.eTag(), crc32(WHOLE));
  }

  @Test
  void aCompletionCanBeRepeatedUntilItsObjectIsReplaced() {
    PartUpload upload = PartUpload.start(s3, bucket, "o", start -> start.checksumAlgorithm(SHA256));
    assertRefused("InvalidRequest", () -> upload.part(1, "x", CRC32));
    CompletedPart part = upload.part(1, "x", SHA256);
    String composite = base64(hash("SHA-256", hash("SHA-256", "x".getBytes(UTF_8)))) + "-1";

    CompleteMultipartUploadResponse first = upload.complete(end -> end.ifNoneMatch("*"), part);
    CompleteMultipartUploadResponse again = upload.complete(end -> end.ifNoneMatch("*"), part);

    assertThat(again.eTag()).isEqualTo(first.eTag());
    assertThat(List.of(first.checksumSHA256(), again.checksumSHA256(), head("o").checksumSHA256()))
        .containsOnly(composite);
    assertRefused("NoSuchUpload", () -> new PartUpload(s3, bucket, "o", "other").complete(part));
    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket)
                .sourceKey("o")
                .destinationBucket(bucket)
                .destinationKey("copy"));
    assertThat(
            s3.getObjectAsBytes(
                    get -> get.bucket(bucket).key("copy").checksumMode(ChecksumMode.ENABLED))
                .asUtf8String())
        .isEqualTo("x");
    account.put("/" + bucket + "/o", "other bytes");
    assertRefused("NoSuchUpload", () -> upload.complete(part));
    assertThat(head("o").checksumSHA256()).isNull();
  }

  @Test
  void anAnswerThatSaysNotModifiedHasNoChecksum() {
    String etag =
        s3.putObject(
                put -> put.bucket(bucket).key("o").checksumAlgorithm(CRC32),
                RequestBody.fromString("text"))
            .eTag();
    S3Door door = S3Door.ofOwner(account);

    for (String query : List.of("", "?partNumber=1")) {
      String target = "/" + bucket + "/o" + query;
      Map<String, String> headers = Map.of("x-amz-checksum-mode", "ENABLED", "If-None-Match", etag);
      RawHttp.Answer answer = Signed.of(account.cp(), door, "HEAD", target, headers, "").send();

      assertThat(answer.status()).isEqualTo(304);
      assertThat(answer.header("x-amz-checksum-crc32")).isNullOrEmpty();
    }
  }

  @Test
  void aChecksumIsKeptByACopyOrWorkedOutAnew() {
    String text = "long enough to be streamed ".repeat(4000);
    String sha512 = base64(hash("SHA-512", text.getBytes(UTF_8)));
    s3.putObject(
        put -> put.bucket(bucket).key("o").checksumAlgorithm(SHA512), RequestBody.fromString(text));

    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket)
                .sourceKey("o")
                .destinationBucket(bucket)
                .destinationKey("kept")
                .metadataDirective("REPLACE")
                .metadata(Map.of("a", "1")));
    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket)
                .sourceKey("o")
                .destinationBucket(bucket)
                .destinationKey("anew")
                .checksumAlgorithm(CRC32));

    assertThat(List.of(head("o").checksumSHA512(), head("kept").checksumSHA512()))
        .containsOnly(sha512);
    assertThat(head("kept").metadata()).isEqualTo(Map.of("a", "1"));
    assertThat(head("anew").checksumCRC32()).isEqualTo(crc32(text));
    assertThat(s3.headObject(head -> head.bucket(bucket).key("o")).checksumSHA512()).isNull();
    if (store() != Stores.Kind.SWIFT) {
      assertThat(s3.listObjectsV2(list -> list.bucket(bucket)).contents())
          .flatExtracting(S3Object::checksumAlgorithm)
          .containsExactly(CRC32, SHA512, SHA512);
    }
  }

  /** A Swift backend lists no other ETag than the MD5. */
  private String etagOfTheParts() {
    byte[] md5s = HexFormat.of().parseHex(Checksums.md5(FIVE_MIB) + Checksums.md5("tail"));
    return '"'
        + (store() == Stores.Kind.SWIFT
            ? Checksums.md5(WHOLE)
            : HexFormat.of().formatHex(hash("MD5", md5s)) + "-2")
        + '"';
  }

  private HeadObjectResponse head(String key) {
    return s3.headObject(head -> head.bucket(bucket).key(key).checksumMode(ChecksumMode.ENABLED));
  }

  private static String crc32(String text) {
    java.util.zip.CRC32 crc = new java.util.zip.CRC32();
    crc.update(text.getBytes(UTF_8));
    return base64(ByteBuffer.allocate(Integer.BYTES).putInt((int) crc.getValue()).array());
  }

  private static byte[] hash(String algorithm, byte[] bytes) {
    return Testbed.unchecked(() -> MessageDigest.getInstance(algorithm).digest(bytes));
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
