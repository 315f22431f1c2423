package dev.countersign.it.doors;

import static dev.countersign.it.doors.S3OperationsIT.assertRefused;
import static java.time.format.DateTimeFormatter.RFC_1123_DATE_TIME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectAclResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Response;

/** The small things in S3's answers that tools rely on. */
class S3DetailsIT {
  private final String bucket = Testbed.unique("b");
  private final Account account = Stores.account(Stores.Kind.LOCAL);
  private final S3Door door = S3Door.ofOwner(account);
  private final S3Client s3 = door.client();

  @BeforeEach
  void store() {
    account.put("/" + bucket + "/o", "kept");
  }

  @AfterEach
  void close() {
    s3.close();
  }

  @Test
  void anObjectIsNeverNewerThanTheAnswerThatTellsOfIt() {
    HeadObjectResponse head = s3.headObject(it -> it.bucket(bucket).key("o"));
    ListObjectsV2Response listing = s3.listObjectsV2(it -> it.bucket(bucket));
    String exact = account.asOwner().head(account.path("/" + bucket + "/o")).header("X-Timestamp");

    assertThat(head.lastModified())
        .isBeforeOrEqualTo(dateOf(head))
        .isEqualTo(listing.contents().get(0).lastModified())
        .isEqualTo(Instant.ofEpochSecond(Long.parseLong(exact.replaceFirst("\\..*", ""))));
  }

  @Test
  void thePrivateAclCanBeReadAndWrittenBackAndNoOtherSet() {
    GetObjectAclResponse acl = s3.getObjectAcl(it -> it.bucket(bucket).key("o"));

    assertThat(acl.grants())
        .map(it -> it.grantee().type() + " " + it.grantee().id() + " " + it.permission())
        .containsExactly("CanonicalUser " + account.name() + " FULL_CONTROL");
    s3.putObjectAcl(
        it ->
            it.bucket(bucket)
                .key("o")
                .accessControlPolicy(policy -> policy.owner(acl.owner()).grants(acl.grants())));
    s3.putBucketAcl(it -> it.bucket(bucket).acl("private"));
    assertRefused(
        "NoSuchKey", () -> s3.putObjectAcl(it -> it.bucket(bucket).key("p").acl("private")));
    assertThat(send("PUT", "/" + bucket + "?acl", Map.of("x-amz-acl", "public-read")).body())
        .contains("NotImplemented", "set a guard");
    assertThat(send("PUT", "/" + bucket + "?policy", Map.of()).body())
        .contains("NotImplemented", "set a guard");
    assertThat(s3.getObjectAsBytes(it -> it.bucket(bucket).key("o")).asUtf8String())
        .isEqualTo("kept");
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /BUCKET?policy, , , 404, NoSuchBucketPolicy",
    "GET, /BUCKET?encryption, , , 404, ServerSideEncryptionConfigurationNotFoundError",
    "GET, /BUCKET?requestPayment, , , 200, <Payer>BucketOwner",
    "GET, /BUCKET?inventory, , , 200, <IsTruncated>false",
    "GET, /BUCKET?inventory&id=1, , , 404, NoSuchConfiguration",
    "PUT, /BUCKET?website, , , 501, NotImplemented",
    "GET, /missing?logging, , , 404, NoSuchBucket<",
    "GET, /missing/o, , , 404, NoSuchBucket",
    "DELETE, /missing/o, , , 404, NoSuchBucket",
    "GET, /BUCKET/p, , , 404, NoSuchKey",
    "GET, /BUCKET/o?v=3, x-amz-of-next-year, any, 200, kept",
    "GET, /BUCKET/o, x-amz-expected-bucket-owner, another, 403, AccessDenied",
    "PUT, /BUCKET/p, x-amz-copy-source, missing/o, 404, NoSuchBucket",
    "PUT, /BUCKET/p, x-amz-copy-source, BUCKET/q, 404, NoSuchKey",
    "PUT, /BUCKET/p, x-amz-copy-source, BUCKET/%ff, 400, InvalidArgument",
    "PUT, /BUCKET/o, x-amz-copy-source, BUCKET/o, 400, InvalidRequest",
    "POST, /missing?delete, , , 404, NoSuchBucket",
    "PUT, /BUCKET/p, Content-MD5, '', 400, InvalidDigest"
  })
  void aRequestGetsS3sAnswer(
      String method, String target, String header, String value, int status, String text) {
    RawHttp.Answer answer =
        send(
            method,
            target.replace("BUCKET", bucket),
            header == null ? Map.of() : Map.of(header, value.replace("BUCKET", bucket)));

    assertThat(answer.body()).contains(text);
    assertThat(answer.status()).isEqualTo(status);
  }

  private RawHttp.Answer send(String method, String target, Map<String, String> headers) {
    return Signed.of(account.cp(), door, method, target, headers, "").send();
  }

  private static Instant dateOf(S3Response answer) {
    String date = answer.sdkHttpResponse().firstMatchingHeader("Date").orElseThrow();
    return RFC_1123_DATE_TIME.parse(date, Instant::from);
  }
}
