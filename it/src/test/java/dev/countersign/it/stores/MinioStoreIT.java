package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ServerSideEncryptionByDefault;
import software.amazon.awssdk.services.s3.model.ServerSideEncryptionRule;

@FullSuite
class MinioStoreIT extends S3OfFoldersContract {
  private static final String KEY = "peer-key";

  @Override
  Backend backend() {
    return Backend.minio();
  }

  @ParameterizedTest
  @CsvSource({"POST,6", "COPY,6", "MOVE,6", "COPY if absent,17000000"})
  void aKmsKeyAndTheContentHeadersAreKept(String change, int size) {
    String content = Texts.of("secret", size);
    direct.putObject(
        request ->
            request
                .bucket(name)
                .key("o")
                .serverSideEncryption("aws:kms")
                .ssekmsKeyId(KEY)
                .cacheControl("no-store"),
        RequestBody.fromString(content));

    String changed = change(change, "o", name);

    HeadObjectResponse head = direct.headObject(request -> request.bucket(name).key(changed));
    assertThat(head.ssekmsKeyId()).endsWith(KEY);
    assertThat(head.cacheControl()).isEqualTo(change.equals("POST") ? null : "no-store");
    assertThat(md5(text(changed))).isEqualTo(md5(content));
    owner().head(url(changed)).then().header("ETag", md5(content));
  }

  @Test
  void aCopyTakesTheKmsKeyOfItsBucketOverTheStoresOwn() {
    String other = Testbed.unique("kms");
    account.container(other);
    ServerSideEncryptionByDefault kms =
        ServerSideEncryptionByDefault.builder().sseAlgorithm("aws:kms").kmsMasterKeyID(KEY).build();
    direct.putBucketEncryption(
        request ->
            request
                .bucket(other)
                .serverSideEncryptionConfiguration(
                    rules ->
                        rules.rules(
                            ServerSideEncryptionRule.builder()
                                .applyServerSideEncryptionByDefault(kms)
                                .build())));
    direct.putObject(
        request -> request.bucket(name).key("o").serverSideEncryption("AES256"),
        RequestBody.fromString("x"));

    String changed = change("COPY", "o", other);

    assertThat(direct.headObject(request -> request.bucket(other).key(changed)).ssekmsKeyId())
        .endsWith(KEY);
  }

  @Test
  void aListedChecksumIsTheMd5OrNone() {
    direct.putObject(
        request -> request.bucket(name).key("kms").serverSideEncryption("aws:kms").ssekmsKeyId(KEY),
        RequestBody.fromString("x"));
    direct.putObject(request -> request.bucket(name).key("plain"), RequestBody.fromString("y"));
    assertThat(owner().get(container + "?format=json").<List<String>>path("hash"))
        .containsExactly("", md5("y"));

    owner().head(url("kms")).then().header("ETag", md5("x"));
    assertThat(owner().get(container + "?format=json").<List<String>>path("hash"))
        .containsExactly(md5("x"), md5("y"));
  }

  @Test
  void aLockStaysWithItsVersionAndACopyGetsTheBucketsDefault() {
    String locked = Testbed.unique("locked");
    Instant until = Instant.now().plus(2, ChronoUnit.DAYS).truncatedTo(ChronoUnit.SECONDS);
    direct.createBucket(request -> request.bucket(locked).objectLockEnabledForBucket(true));
    direct.putObjectLockConfiguration(
        request ->
            request
                .bucket(locked)
                .objectLockConfiguration(
                    lock ->
                        lock.objectLockEnabled("Enabled")
                            .rule(
                                rule ->
                                    rule.defaultRetention(
                                        standard -> standard.mode("GOVERNANCE").days(1)))));
    String object = account.put("/" + locked + "/o", "kept");
    direct.putObjectRetention(
        request ->
            request
                .bucket(locked)
                .key("o")
                .retention(lock -> lock.mode("GOVERNANCE").retainUntilDate(until)));
    direct.putObjectLegalHold(
        request -> request.bucket(locked).key("o").legalHold(hold -> hold.status("ON")));

    String id = direct.headObject(request -> request.bucket(locked).key("o")).versionId();

    owner().header("X-Object-Meta-A", "1").post(object).then().statusCode(202);
    owner().header("Destination", within + "/free").request("COPY", object).then().statusCode(201);
    owner()
        .header("Destination", "/" + locked + "/moved")
        .request("MOVE", object)
        .then()
        .statusCode(201);

    HeadObjectResponse moved = direct.headObject(request -> request.bucket(locked).key("moved"));
    assertThat(moved.objectLockRetainUntilDate()).isBefore(until);
    assertThat(moved.objectLockLegalHoldStatusAsString()).isNotEqualTo("ON");
    HeadObjectResponse head =
        direct.headObject(request -> request.bucket(locked).key("o").versionId(id));
    assertThat(head.objectLockRetainUntilDate()).isEqualTo(until);
    assertThat(head.objectLockLegalHoldStatusAsString()).isEqualTo("ON");
    assertThat(text("free")).isEqualTo("kept");
  }

  @Test
  void aNameThatMinioRefusesIsTheClientsFault() {
    assertThat(
            owner().body("x").put(url("n".repeat(300))).then().statusCode(400).extract().asString())
        .contains("name");
    owner().body("x").put(url("n".repeat(300) + "/o")).then().statusCode(400);
  }
}
