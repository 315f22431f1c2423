package dev.countersign.it.doors;

import static dev.countersign.it.doors.S3OperationsIT.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.protocol.Secrets;
import io.restassured.response.Response;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.DeletedObject;
import software.amazon.awssdk.services.s3.model.S3Error;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

class S3CredentialsIT {
  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String object = account.put("/docs/o", "hello");
  private final Consumer consumer = Consumer.of(account, "/docs", "read list write delete");
  private final S3Door door = S3Door.of(account, consumer.token());

  @Test
  void theyEndWithTheirTokenAndShowNothingOfItOrItsUser() {
    Response issued = consumer.http().post("/tokens/self/s3-credentials");
    assertThat(issued.asString())
        .doesNotContain(consumer.token(), Secrets.sha256(consumer.token()), consumer.user().name());
    assertThat(Instant.parse(issued.path("Expiration")))
        .isBetween(Instant.now().plusSeconds(200), Instant.now().plusSeconds(300));
    assertThat(get(door).body()).isEqualTo("hello");

    consumer.http().delete("/tokens/self").then().statusCode(204);
    assertThat(get(door).body()).contains("ExpiredToken");
    consumer.http().post("/tokens/self/s3-credentials").then().statusCode(401);
    assertThat(cp.log())
        .doesNotContain(door.credentials().secretAccessKey(), door.credentials().sessionToken());
  }

  @Test
  void aTokenWithNoGrantOrABilledUserAloneGetsNone() {
    cp.withTokens(cp.challenge(consumer.policy(), "read", object).token())
        .post("/tokens/self/s3-credentials")
        .then()
        .statusCode(401);
    cp.withTokens(account.newBilledUser().session())
        .post("/tokens/self/s3-credentials")
        .then()
        .statusCode(401);
  }

  @Test
  void theThreePartsMustBelongTogether() {
    AwsSessionCredentials own = door.credentials();
    AwsSessionCredentials owners = S3Door.ofOwner(account).credentials();
    assertThat(
            get(new S3Door(
                    door.endpoint(),
                    AwsSessionCredentials.create(
                        owners.accessKeyId(), own.secretAccessKey(), owners.sessionToken())))
                .body())
        .contains("SignatureDoesNotMatch");
    assertThat(
            get(new S3Door(
                    door.endpoint(),
                    AwsSessionCredentials.create(
                        own.accessKeyId(), own.secretAccessKey(), owners.sessionToken())))
                .body())
        .contains("InvalidAccessKeyId");
    assertThat(
            cp.http()
                .get("/s3/" + account.name() + "/docs/o")
                .then()
                .statusCode(403)
                .extract()
                .asString())
        .contains("AccessDenied");
  }

  @Test
  void anOwnersWorkAtTheRootUrlToo() {
    assertThat(get(new S3Door(URI.create(cp.url()), S3Door.ofOwner(account).credentials())).body())
        .isEqualTo("hello");
    assertThat(get(new S3Door(URI.create(cp.url()), door.credentials())).body())
        .contains("/s3/ACCOUNT");
  }

  @Test
  void aPresignedUrlAllowsItsOneRequest() {
    String target;
    try (S3Presigner presigner = door.presigner()) {
      target =
          presigner
              .presignPutObject(
                  sign ->
                      sign.signatureDuration(Duration.ofMinutes(1))
                          .putObjectRequest(put -> put.bucket("docs").key("new")))
              .url()
              .getFile();
    }
    assertThat(target).doesNotContain(consumer.token(), door.credentials().secretAccessKey());

    cp.http().header("x-amz-copy-source", "/docs/o").put(target).then().statusCode(403);
    cp.http().body("x").put(target + "&x-amz-copy-source=docs%2Fo").then().statusCode(403);
    cp.http().body("x").put(target.replace("/new", "/o")).then().statusCode(403);
    cp.http().body("x").put(target.replace("Expires=60", "Expires=600")).then().statusCode(403);
    cp.http().get(target).then().statusCode(403);
    cp.http().body("by link").put(target).then().statusCode(200);
    assertThat(account.asOwner().get(account.path("/docs/new")).asString()).isEqualTo("by link");
  }

  @Test
  void aPresignedUrlExpires() {
    try (S3Presigner presigner = door.presigner()) {
      String target =
          presigner
              .presignGetObject(
                  sign ->
                      sign.signatureDuration(Duration.ofSeconds(3))
                          .getObjectRequest(
                              get ->
                                  get.bucket("docs")
                                      .key("o")
                                      .responseContentDisposition("attachment; filename=\"a b\"")))
              .url()
              .getFile();
      cp.http()
          .get(target)
          .then()
          .statusCode(200)
          .header("Content-Disposition", "attachment; filename=\"a b\"");
      await().until(() -> cp.http().get(target).asString().contains("has expired"));
    }
  }

  @Test
  void noCopyPartOrBatchReachesPastAGuard() {
    account.put("/docs/secret/x", "secret");
    Consumer.of(account, "/docs/secret/", "read write delete");
    try (S3Client s3 = door.client()) {
      String id = s3.createMultipartUpload(start -> start.bucket("docs").key("loot")).uploadId();
      assertRefused(
          "AccessDenied",
          () ->
              s3.uploadPartCopy(
                  copy ->
                      copy.sourceBucket("docs")
                          .sourceKey("secret/x")
                          .destinationBucket("docs")
                          .destinationKey("loot")
                          .uploadId(id)
                          .partNumber(1)));
      assertRefused(
          "AccessDenied",
          () ->
              s3.copyObject(
                  copy ->
                      copy.sourceBucket("docs")
                          .sourceKey("secret/x")
                          .destinationBucket("docs")
                          .destinationKey("loot")));
      DeleteObjectsResponse batch =
          s3.deleteObjects(
              request ->
                  request
                      .bucket("docs")
                      .delete(
                          delete ->
                              delete.objects(key -> key.key("o"), key -> key.key("secret/x"))));
      assertThat(batch.deleted()).extracting(DeletedObject::key).containsExactly("o");
      assertThat(batch.errors()).extracting(S3Error::code).containsExactly("AccessDenied");
    }
    account.asOwner().get(account.path("/docs/secret/x")).then().statusCode(200);
  }

  @Test
  void partsAreOutOfEveryonesReachAndGoWithTheirUpload() {
    consumer.also("", "read list");
    try (S3Client s3 = door.client()) {
      String id = s3.createMultipartUpload(start -> start.bucket("docs").key("big")).uploadId();
      s3.uploadPart(
          put -> put.bucket("docs").key("big").uploadId(id).partNumber(1),
          RequestBody.fromString("part"));
      String holder = cp.database().run("select holder from uploads where id = ?", id).get(0);
      consumer.http().get(account.path("/" + holder)).then().statusCode(403);
      account.asOwner().head(account.path("")).then().header("X-Account-Bytes-Used", "9");

      s3.abortMultipartUpload(abort -> abort.bucket("docs").key("big").uploadId(id));
      account.asOwner().head(account.path("")).then().header("X-Account-Bytes-Used", "5");
    }
  }

  private RawHttp.Answer get(S3Door through) {
    return Signed.of(cp, through, "GET", "/docs/o", Map.of(), "").send();
  }
}
