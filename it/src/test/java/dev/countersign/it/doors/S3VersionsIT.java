package dev.countersign.it.doors;

import static dev.countersign.it.doors.S3OperationsIT.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CopyObjectResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.DeletedObject;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;
import software.amazon.awssdk.services.s3.model.UploadPartCopyResponse;

/** Versions and object lock, through AWS's SDK for Java. */
@FullSuite
class S3VersionsIT {
  private static final String BUCKET = "bucket";

  private final Instant nextWeek =
      Instant.now().plus(Duration.ofDays(7)).truncatedTo(ChronoUnit.SECONDS);
  private final Account account = Cp.shared().newAccount();
  private final S3Door door = S3Door.ofOwner(account);
  private final S3Client s3 = door.client();

  @AfterEach
  void close() {
    s3.close();
  }

  @Test
  void onlyAnEnabledBucketMakesVersions() {
    s3.createBucket(create -> create.bucket(BUCKET));
    assertThat(status()).isNull();
    assertThat(put("o", "before")).isNull();
    setStatus("Enabled");
    String kept = put("o", "during");
    assertThat(text("o", "null")).isEqualTo("before");
    setStatus("Suspended");

    assertThat(put("o", "after")).isNull();

    assertThat(status()).isEqualTo("Suspended");
    assertThat(text("o", "null")).isEqualTo("after");
    assertThat(text("o", kept)).isEqualTo("during");
    assertRefused("NoSuchVersion", () -> text("o", "unknown"));
  }

  @Test
  void aDeleteMarkerHidesAKeyUntilItIsRemoved() {
    makeVersionedBucket();
    String version = put("o", "content");
    DeleteObjectResponse marker = delete("o", null, false);
    assertThat(marker.deleteMarker()).isTrue();

    assertThat(signed("GET", "/o")).satisfies(answer -> assertMarker(answer, 404, marker));
    assertThat(signed("HEAD", "/o?versionId=" + marker.versionId()))
        .satisfies(answer -> assertMarker(answer, 405, marker));
    assertRefused("BucketNotEmpty", () -> s3.deleteBucket(delete -> delete.bucket(BUCKET)));

    assertThat(delete("o", marker.versionId(), false).deleteMarker()).isTrue();
    assertThat(head("o").versionId()).isEqualTo(version);
    assertThat(delete("o", version, false).versionId()).isEqualTo(version);
    s3.deleteBucket(delete -> delete.bucket(BUCKET));
  }

  @Test
  void aListingPagesThroughVersionsMarkersAndFoldersInOneOrder() {
    makeVersionedBucket();
    String oldest = put("a b+", "1");
    String marker = delete("a b+", null, false).versionId();
    String newest = put("a b+", "3");
    put("d/1", "x");
    put("d/2", "x");
    String last = put("é", "x");

    List<String> seen = new ArrayList<>();
    for (ListObjectVersionsResponse page :
        s3.listObjectVersionsPaginator(
            list -> list.bucket(BUCKET).delimiter("/").maxKeys(1).encodingType("url"))) {
      page.versions().forEach(it -> seen.add(it.key() + it.versionId() + it.isLatest()));
      page.deleteMarkers().forEach(it -> seen.add("marker " + it.versionId()));
      page.commonPrefixes().forEach(it -> seen.add(it.prefix()));
    }

    assertThat(seen)
        .containsExactly(
            "a b+" + newest + true,
            "marker " + marker,
            "a b+" + oldest + false,
            "d/",
            "é" + last + true);
    assertThat(signed("GET", "?versions&prefix=a").body())
        .containsSubsequence("<Version>", "<DeleteMarker>", "<Version>");
    assertThat(signed("GET", "?versions&version-id-marker=" + last).status()).isEqualTo(400);
  }

  @Test
  void anOldVersionIsCopiedWholeOrAsAPart() {
    makeVersionedBucket();
    String old = put("o", "old");
    put("o", "new");

    CopyObjectResponse copy =
        s3.copyObject(
            it ->
                it.sourceBucket(BUCKET)
                    .sourceKey("o")
                    .sourceVersionId(old)
                    .destinationBucket(BUCKET)
                    .destinationKey("o"));
    assertThat(copy.copySourceVersionId()).isEqualTo(old);
    assertThat(head("o").versionId()).isEqualTo(copy.versionId()).isNotEqualTo(old);
    assertThat(text("o", null)).isEqualTo("old");

    put("o", "newer");
    String upload = s3.createMultipartUpload(it -> it.bucket(BUCKET).key("p")).uploadId();
    assertThat(text("p", completeWithCopyOf(old, upload).versionId())).isEqualTo("old");
  }

  @Test
  void aDefaultRetentionInComplianceModeBindsTheOwnerAtEveryDoor() {
    makeLockedBucket();
    s3.putObjectLockConfiguration(
        put ->
            put.bucket(BUCKET)
                .objectLockConfiguration(
                    lock ->
                        lock.objectLockEnabled("Enabled")
                            .rule(
                                rule ->
                                    rule.defaultRetention(it -> it.mode("COMPLIANCE").days(1)))));
    String version = put("o", "content");

    assertThat(head("o").objectLockModeAsString()).isEqualTo("COMPLIANCE");
    assertRefused("AccessDenied", () -> delete("o", version, true));
    assertRefused("AccessDenied", () -> retain("o", "GOVERNANCE", nextWeek, true));
    assertRefused("InvalidBucketState", () -> setStatus("Suspended"));
    assertThat(removeThroughSwift("o", version, true)).isEqualTo(403);

    retain("o", "COMPLIANCE", nextWeek, false);
    assertThat(s3.getObjectRetention(get -> get.bucket(BUCKET).key("o")).retention())
        .satisfies(retention -> assertThat(retention.retainUntilDate()).isEqualTo(nextWeek));
    assertThat(text("o", version)).isEqualTo("content");
  }

  @Test
  void governanceYieldsOnlyToABypassAndAHoldToNone() {
    makeLockedBucket();
    String version =
        s3.putObject(
                put ->
                    put.bucket(BUCKET)
                        .key("o")
                        .objectLockMode("GOVERNANCE")
                        .objectLockRetainUntilDate(nextWeek)
                        .objectLockLegalHoldStatus("ON"),
                RequestBody.fromString("content"))
            .versionId();
    assertRefused("AccessDenied", () -> delete("o", version, true));

    s3.putObjectLegalHold(put -> put.bucket(BUCKET).key("o").legalHold(it -> it.status("OFF")));

    assertRefused("AccessDenied", () -> delete("o", version, false));
    assertThat(removeThroughSwift("o", version, false)).isEqualTo(403);
    assertThat(removeThroughSwift("o", version, true)).isEqualTo(204);
  }

  @Test
  void aCopyAndAMultipartUploadTakeTheirOwnProtection() {
    makeLockedBucket();
    String source = put("o", "content");
    s3.copyObject(
        it ->
            it.sourceBucket(BUCKET)
                .sourceKey("o")
                .destinationBucket(BUCKET)
                .destinationKey("copy")
                .objectLockLegalHoldStatus("ON"));
    String upload =
        s3.createMultipartUpload(
                it ->
                    it.bucket(BUCKET)
                        .key("p")
                        .objectLockMode("GOVERNANCE")
                        .objectLockRetainUntilDate(nextWeek))
            .uploadId();
    completeWithCopyOf(source, upload);

    assertThat(head("copy").objectLockLegalHoldStatusAsString()).isEqualTo("ON");
    assertThat(head("p").objectLockRetainUntilDate()).isEqualTo(nextWeek);
  }

  @Test
  void aBatchDeleteReportsEachVersionAndMarker() {
    makeLockedBucket();
    String locked = put("locked", "x");
    retain("locked", "GOVERNANCE", nextWeek, false);
    String free = put("free", "x");
    List<ObjectIdentifier> objects =
        List.of(named("locked", locked), named("free", free), named("locked", null));

    DeleteObjectsResponse result =
        s3.deleteObjects(delete -> delete.bucket(BUCKET).delete(it -> it.objects(objects)));

    assertThat(result.errors())
        .extracting(S3Error::versionId, S3Error::code)
        .containsExactly(tuple(locked, "AccessDenied"));
    assertThat(result.deleted())
        .extracting(DeletedObject::key, DeletedObject::versionId, DeletedObject::deleteMarker)
        .containsExactlyInAnyOrder(tuple("free", free, null), tuple("locked", null, true));
  }

  @Test
  void aBucketWithoutObjectLockTakesNoProtection() {
    makeVersionedBucket();
    put("o", "x");
    assertRefused("InvalidRequest", () -> retain("o", "GOVERNANCE", nextWeek, false));
    assertRefused(
        "InvalidRequest",
        () ->
            s3.putObject(
                put -> put.bucket(BUCKET).key("o").objectLockLegalHoldStatus("ON"),
                RequestBody.fromString("y")));
    assertRefused(
        "ObjectLockConfigurationNotFoundError",
        () -> s3.getObjectLockConfiguration(get -> get.bucket(BUCKET)));
    assertThat(text("o", null)).isEqualTo("x");
  }

  private void makeVersionedBucket() {
    s3.createBucket(create -> create.bucket(BUCKET));
    setStatus("Enabled");
  }

  private void makeLockedBucket() {
    s3.createBucket(create -> create.bucket(BUCKET).objectLockEnabledForBucket(true));
  }

  private String status() {
    return s3.getBucketVersioning(get -> get.bucket(BUCKET)).statusAsString();
  }

  private void setStatus(String status) {
    s3.putBucketVersioning(
        put -> put.bucket(BUCKET).versioningConfiguration(it -> it.status(status)));
  }

  private String put(String key, String text) {
    return s3.putObject(put -> put.bucket(BUCKET).key(key), RequestBody.fromString(text))
        .versionId();
  }

  private String text(String key, String version) {
    return s3.getObjectAsBytes(get -> get.bucket(BUCKET).key(key).versionId(version))
        .asUtf8String();
  }

  private HeadObjectResponse head(String key) {
    return s3.headObject(head -> head.bucket(BUCKET).key(key));
  }

  private DeleteObjectResponse delete(String key, String version, boolean bypass) {
    return s3.deleteObject(
        it -> it.bucket(BUCKET).key(key).versionId(version).bypassGovernanceRetention(bypass));
  }

  private void retain(String key, String mode, Instant until, boolean bypass) {
    s3.putObjectRetention(
        put ->
            put.bucket(BUCKET)
                .key(key)
                .retention(it -> it.mode(mode).retainUntilDate(until))
                .bypassGovernanceRetention(bypass));
  }

  /** Makes {@code p} of one part, which is a version of {@code o}. */
  private CompleteMultipartUploadResponse completeWithCopyOf(String version, String upload) {
    UploadPartCopyResponse copied =
        s3.uploadPartCopy(
            it ->
                it.sourceBucket(BUCKET)
                    .sourceKey("o")
                    .sourceVersionId(version)
                    .destinationBucket(BUCKET)
                    .destinationKey("p")
                    .uploadId(upload)
                    .partNumber(1));
    assertThat(copied.copySourceVersionId()).isEqualTo(version);
    CompletedPart part =
        CompletedPart.builder().partNumber(1).eTag(copied.copyPartResult().eTag()).build();
    return s3.completeMultipartUpload(
        it -> it.bucket(BUCKET).key("p").uploadId(upload).multipartUpload(all -> all.parts(part)));
  }

  private int removeThroughSwift(String key, String version, boolean bypass) {
    return account
        .asOwner()
        .header("X-Bypass-Governance-Retention", bypass)
        .delete(account.path("/" + BUCKET + "/" + key + "?version-id=" + version))
        .statusCode();
  }

  private RawHttp.Answer signed(String method, String target) {
    return Signed.of(account.cp(), door, method, "/" + BUCKET + target, Map.of(), "").send();
  }

  private static ObjectIdentifier named(String key, String version) {
    return ObjectIdentifier.builder().key(key).versionId(version).build();
  }

  private static void assertMarker(RawHttp.Answer answer, int status, DeleteObjectResponse marker) {
    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.header("x-amz-delete-marker")).isEqualTo("true");
    assertThat(answer.header("x-amz-version-id")).isEqualTo(marker.versionId());
  }
}
