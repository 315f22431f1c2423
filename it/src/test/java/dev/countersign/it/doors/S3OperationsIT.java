package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.Bucket;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.Part;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/** AWS's SDK for Java, on the local store. */
class S3OperationsIT {
  private static final String FIVE_MIB = "12345678".repeat(5 << 17);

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
  void bothListingsPageThroughAwkwardNames() {
    List<String> keys = List.of("100%", "<&>", "a b", "a%20b", "a+b", "a;b", "d/1", "d/2", "é");
    keys.forEach(key -> put(key, "of " + key));

    assertThat(keys).allSatisfy(key -> assertThat(text(key)).isEqualTo("of " + key));
    assertThat(
            s3.listObjectsV2Paginator(list -> list.bucket(bucket).maxKeys(2).encodingType("url"))
                .contents())
        .extracting(S3Object::key)
        .isEqualTo(keys);
    ListObjectsResponse page =
        s3.listObjects(
            list ->
                list.bucket(bucket).delimiter("/").marker("a+b").maxKeys(2).encodingType("url"));
    assertThat(page.contents()).extracting(S3Object::key).containsExactly("a;b");
    assertThat(page.commonPrefixes()).extracting(CommonPrefix::prefix).containsExactly("d/");
    assertThat(
            s3.listObjects(list -> list.bucket(bucket).delimiter("/").marker(page.nextMarker()))
                .contents())
        .extracting(S3Object::key)
        .containsExactly("é");

    assertRefused("BucketNotEmpty", () -> s3.deleteBucket(request -> request.bucket(bucket)));
    assertThat(
            s3.deleteObjects(
                    request ->
                        request
                            .bucket(bucket)
                            .delete(
                                delete ->
                                    delete.objects(
                                        keys.stream()
                                            .map(key -> ObjectIdentifier.builder().key(key).build())
                                            .toList())))
                .deleted())
        .hasSameSizeAs(keys);
    s3.deleteBucket(request -> request.bucket(bucket));
    assertRefused("NoSuchBucket", () -> s3.listObjectsV2(list -> list.bucket(bucket)));
  }

  @Test
  void rangesConditionsAndCopies() {
    String etag =
        s3.putObject(
                put ->
                    put.bucket(bucket)
                        .key("o")
                        .contentType("text/x-a")
                        .metadata(Map.of("colour", "red")),
                RequestBody.fromString("0123456789"))
            .eTag();

    assertThat(
            s3.getObjectAsBytes(get -> get.bucket(bucket).key("o").range("bytes=2-4").ifMatch(etag))
                .asUtf8String())
        .isEqualTo("234");
    assertRefused(
        "InvalidRange",
        () -> s3.getObjectAsBytes(get -> get.bucket(bucket).key("o").range("bytes=20-")));
    assertRefused(
        "PreconditionFailed",
        () -> s3.getObjectAsBytes(get -> get.bucket(bucket).key("o").ifMatch("\"other\"")));
    assertRefused(
        "PreconditionFailed",
        () ->
            s3.putObject(
                put -> put.bucket(bucket).key("o").ifNoneMatch("*"), RequestBody.fromString("x")));
    assertRefused(
        "PreconditionFailed",
        () ->
            s3.copyObject(
                copy ->
                    copy.sourceBucket(bucket)
                        .sourceKey("o")
                        .destinationBucket(bucket)
                        .destinationKey("p")
                        .copySourceIfNoneMatch(etag)));
    assertRefused("NoSuchKey", () -> text("p"));

    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket).sourceKey("o").destinationBucket(bucket).destinationKey("p"));
    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket)
                .sourceKey("o")
                .destinationBucket(bucket)
                .destinationKey("o")
                .metadataDirective("REPLACE")
                .metadata(Map.of("shape", "round")));
    assertThat(s3.headObject(head -> head.bucket(bucket).key("p")))
        .extracting(
            HeadObjectResponse::metadata, HeadObjectResponse::contentType, HeadObjectResponse::eTag)
        .containsExactly(Map.of("colour", "red"), "text/x-a", etag);
    assertThat(s3.headObject(head -> head.bucket(bucket).key("o")).metadata())
        .isEqualTo(Map.of("shape", "round"));
  }

  @Test
  void partsBecomeOneOrdinaryObjectAndLeaveNothing() {
    put("source", "[copied]");
    String id =
        s3.createMultipartUpload(
                start -> start.bucket(bucket).key("whole").metadata(Map.of("a", "1")))
            .uploadId();
    part("whole", id, 1, "replaced");
    CompletedPart first = part("whole", id, 1, FIVE_MIB);
    CompletedPart second =
        CompletedPart.builder()
            .partNumber(7)
            .eTag(
                s3.uploadPartCopy(
                        copy ->
                            copy.sourceBucket(bucket)
                                .sourceKey("source")
                                .copySourceRange("bytes=1-6")
                                .destinationBucket(bucket)
                                .destinationKey("whole")
                                .uploadId(id)
                                .partNumber(7))
                    .copyPartResult()
                    .eTag())
            .build();

    assertThat(
            s3.listPartsPaginator(list -> list.bucket(bucket).key("whole").uploadId(id).maxParts(1))
                .parts())
        .extracting(Part::size)
        .containsExactly(5L << 20, 6L);
    assertThat(s3.listObjectsV2(list -> list.bucket(bucket)).contents()).hasSize(1);
    assertThat(s3.listBuckets().buckets())
        .extracting(Bucket::name)
        .contains(bucket)
        .noneMatch(name -> name.startsWith("countersign-parts"));
    assertRefused("InvalidPartOrder", () -> complete("whole", id, second, first));
    assertRefused(
        "InvalidPart", () -> complete("whole", id, first.toBuilder().eTag(second.eTag()).build()));
    assertRefused("NoSuchUpload", () -> complete("other", id, first));

    complete("whole", id, first, second);
    assertThat(Checksums.md5(text("whole"))).isEqualTo(Checksums.md5(FIVE_MIB + "copied"));
    assertThat(s3.headObject(head -> head.bucket(bucket).key("whole")).metadata())
        .isEqualTo(Map.of("a", "1"));
    assertThat(s3.listMultipartUploads(list -> list.bucket(bucket)).uploads()).isEmpty();
  }

  @Test
  void uploadsAreListedAndAborted() {
    List<String> keys = List.of("a", "a", "d/1", "d/2");
    List<String> ids =
        keys.stream()
            .map(key -> s3.createMultipartUpload(start -> start.bucket(bucket).key(key)).uploadId())
            .toList();
    assertRefused(
        "EntityTooSmall",
        () ->
            complete(
                "a", ids.get(0), part("a", ids.get(0), 1, "x"), part("a", ids.get(0), 2, "y")));

    assertThat(
            s3.listMultipartUploadsPaginator(list -> list.bucket(bucket).maxUploads(1)).uploads())
        .extracting(MultipartUpload::uploadId)
        .isEqualTo(ids);
    assertThat(s3.listMultipartUploads(list -> list.bucket(bucket).delimiter("/")).commonPrefixes())
        .extracting(CommonPrefix::prefix)
        .containsExactly("d/");
    s3.abortMultipartUpload(abort -> abort.bucket(bucket).key("a").uploadId(ids.get(0)));
    assertRefused("NoSuchUpload", () -> part("a", ids.get(0), 3, "z"));
  }

  @Test
  void whatIsNotBuiltSaysSoAndChangesNothing() {
    put("o", "kept");
    assertRefused(
        "NotImplemented",
        () ->
            s3.putObject(
                put -> put.bucket(bucket).key("o").acl("public-read"),
                RequestBody.fromString("x")));
    assertRefused(
        "NotImplemented",
        () ->
            s3.putObject(
                put -> put.bucket(bucket).key("o").serverSideEncryption("AES256"),
                RequestBody.fromString("x")));
    assertRefused(
        "NotImplemented", () -> s3.putBucketPolicy(request -> request.bucket(bucket).policy("{}")));
    assertThat(text("o")).isEqualTo("kept");
  }

  @Test
  void metadataWithinS3sLimitIsKeptAndSwiftClientsCanCopyIt() {
    Map<String, String> metadata = Map.of("long", "v".repeat(2000), "empty", "", "a_b", "c");
    String path = account.path("/" + bucket);
    s3.putObject(
        put -> put.bucket(bucket).key("o").metadata(metadata), RequestBody.fromString("x"));

    account
        .asOwner()
        .header("Destination", bucket + "/p")
        .request("COPY", path + "/o")
        .then()
        .statusCode(201);

    account.asOwner().head(path + "/p").then().header("X-Object-Meta-Long", metadata.get("long"));
    assertThat(s3.headObject(head -> head.bucket(bucket).key("p")).metadata()).isEqualTo(metadata);
    account
        .asOwner()
        .header("X-Object-Meta-Long", "v".repeat(257))
        .put(path + "/q")
        .then()
        .statusCode(400);
    account
        .asOwner()
        .headers("X-Object-Meta-Long", "v".repeat(257), "Countersign-Limits", "s3")
        .put(path + "/q")
        .then()
        .statusCode(201);
  }

  @Test
  void whatOneDoorWritesTheOthersRead() {
    String dav = "/dav/" + account.name() + "/" + bucket;
    s3.putObject(
        put -> put.bucket(bucket).key("by s3").contentType("text/html").metadata(Map.of("a", "1")),
        RequestBody.fromString("by s3"));
    account
        .asOwner()
        .contentType("text/html")
        .header("X-Object-Meta-A", "1")
        .body("by swift")
        .put(account.path("/" + bucket + "/by%20swift"))
        .then()
        .statusCode(201);
    account
        .asOwner()
        .contentType("text/html")
        .body("by dav")
        .put(dav + "/by%20dav")
        .then()
        .statusCode(201);

    for (String key : List.of("by s3", "by swift", "by dav")) {
      HeadObjectResponse head = s3.headObject(request -> request.bucket(bucket).key(key));
      assertThat(List.of(text(key), head.contentType(), head.eTag()))
          .containsExactly(key, "text/html", '"' + Checksums.md5(key) + '"');
      assertThat(head.sdkHttpResponse().firstMatchingHeader("Content-Security-Policy"))
          .contains("sandbox");
      for (String base : List.of(dav, account.path("/" + bucket))) {
        Response read = account.asOwner().get(base + "/" + PercentCoding.encode(key));
        assertThat(
                List.of(
                    read.asString(), read.contentType(), read.header("Content-Security-Policy")))
            .containsExactly(key, "text/html", "sandbox");
      }
    }
    account
        .asOwner()
        .head(account.path("/" + bucket + "/by%20s3"))
        .then()
        .header("X-Object-Meta-A", "1");
    assertThat(s3.headObject(head -> head.bucket(bucket).key("by swift")).metadata())
        .isEqualTo(Map.of("a", "1"));
  }

  static void assertRefused(String code, Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            S3Exception.class,
            refusal ->
                assertThat(refusal.awsErrorDetails().errorCode())
                    .as(refusal.getMessage())
                    .isEqualTo(code));
  }

  private void put(String key, String text) {
    s3.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromString(text));
  }

  private String text(String key) {
    return s3.getObjectAsBytes(get -> get.bucket(bucket).key(key)).asUtf8String();
  }

  private CompletedPart part(String key, String id, int number, String text) {
    UploadPartResponse part =
        s3.uploadPart(
            put -> put.bucket(bucket).key(key).uploadId(id).partNumber(number),
            RequestBody.fromString(text));
    return CompletedPart.builder()
        .partNumber(number)
        .eTag(part.eTag())
        .checksumCRC32(part.checksumCRC32())
        .build();
  }

  private String complete(String key, String id, CompletedPart... parts) {
    return s3.completeMultipartUpload(
            request ->
                request
                    .bucket(bucket)
                    .key(key)
                    .uploadId(id)
                    .multipartUpload(upload -> upload.parts(parts)))
        .eTag();
  }
}
