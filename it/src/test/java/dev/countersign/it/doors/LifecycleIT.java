package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;
import software.amazon.awssdk.services.s3.model.ExpirationStatus;
import software.amazon.awssdk.services.s3.model.LifecycleRule;
import software.amazon.awssdk.services.s3.model.LifecycleRuleFilter;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;
import software.amazon.awssdk.services.s3.model.ObjectVersion;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.Tag;

/** Lifecycle rules on each kind of store, at a CP whose days last a second. */
@FullSuite
class LifecycleIT {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static Cp cp;
  private static Map<String, Account> accounts;

  private final String bucket = Testbed.unique("b");
  private S3Client s3;

  @BeforeAll
  static void start() {
    cp =
        Cp.create()
            .with("COUNTERSIGN_LIFECYCLE_DAY_SECONDS", 1)
            .with(Backend.swift().settings("A", "swift"))
            .with(Backend.minio().settings("B", "minio"))
            .with(Stores.share().backend().settings("C", "webdav"))
            .start();
    accounts =
        Stream.of("local", "swift", "minio", "webdav")
            .collect(Collectors.toMap(name -> name, cp::newAccount));
  }

  @AfterAll
  static void stop() {
    if (cp != null) {
      cp.close();
    }
  }

  @AfterEach
  void removeRules() {
    s3.deleteBucketLifecycle(delete -> delete.bucket(bucket));
    s3.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "swift", "minio", "webdav"})
  void objectsAndUploadsEndAsTheRulesSay(String store) {
    makeBucket(store);
    put("kept", "kind=report");
    put("temp", "kind=temp");
    s3.createMultipartUpload(start -> start.bucket(bucket).key("up"));
    LifecycleRule temporary =
        rule("temp files", filter -> filter.tag(Tag.builder().key("kind").value("temp").build()))
            .expiration(when -> when.days(1))
            .build();
    LifecycleRule uploads =
        rule("uploads", filter -> filter.prefix("u"))
            .abortIncompleteMultipartUpload(when -> when.daysAfterInitiation(1))
            .build();

    setRules(temporary, uploads);

    assertThat(s3.getBucketLifecycleConfiguration(get -> get.bucket(bucket)).rules())
        .containsExactly(temporary, uploads);
    assertThat(
            s3.putObject(
                    put -> put.bucket(bucket).key("late").tagging("kind=temp"), RequestBody.empty())
                .expiration())
        .matches("expiry-date=\".* 00:00:00 GMT\", rule-id=\"temp%20files\"");
    assertThat(s3.headObject(head -> head.bucket(bucket).key("kept")).expiration()).isNull();
    await().atMost(PATIENCE).until(() -> keys().equals(List.of("kept")));
    await()
        .atMost(PATIENCE)
        .until(() -> s3.listMultipartUploads(list -> list.bucket(bucket)).uploads().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "swift", "minio"})
  void oldVersionsGoAndThenTheirMarker(String store) {
    makeBucket(store);
    enableVersions();
    put("gone", "");
    s3.deleteObject(delete -> delete.bucket(bucket).key("gone"));
    List<String> ids = Stream.of("n=1", "n=2", "n=3").map(tags -> put("kept", tags)).toList();

    setRules(
        rule("gone", filter -> filter.prefix("gone"))
            .noncurrentVersionExpiration(when -> when.noncurrentDays(1))
            .expiration(when -> when.expiredObjectDeleteMarker(true))
            .build(),
        rule("kept", filter -> filter.prefix("kept"))
            .noncurrentVersionExpiration(when -> when.noncurrentDays(1).newerNoncurrentVersions(1))
            .build());

    await()
        .atMost(PATIENCE)
        .until(() -> versions().deleteMarkers().isEmpty() && versions().versions().size() <= 2);
    assertThat(versions().versions())
        .extracting(ObjectVersion::versionId)
        .containsExactly(ids.get(2), ids.get(1));
    assertThat(
            s3.getObjectTagging(get -> get.bucket(bucket).key("kept").versionId(ids.get(1)))
                .tagSet())
        .extracting(Tag::value)
        .containsExactly("2");
  }

  @Test
  void aPassThatIsKilledGoesOnAndDeletesNothingTwice() {
    makeBucket("local");
    enableVersions();
    int count = 120;
    Crowd.start(4, writer -> IntStream.range(0, count / 4).forEach(i -> put(writer + "-" + i, "")))
        .join();
    // Holds each delete up, so that the kill falls within the page.
    cp.database()
        .run(
            """
        create function slowly() returns trigger language plpgsql as $$ begin perform pg_sleep(0.2); return null; end $$;
        create trigger slowly after delete on objects execute function slowly()""");
    setRules(
        rule("all", filter -> filter.prefix(""))
            .expiration(when -> when.date(Instant.EPOCH))
            .build());
    await().atMost(PATIENCE).until(() -> keys().size() < count);

    cp.kill();
    // The lease would run out by itself, after a wait.
    cp.database().run("drop function slowly cascade; delete from leases");
    assertThat(cp.database().run("select name from objects where name like '%-%'")).isNotEmpty();
    cp.start();

    await().atMost(PATIENCE).ignoreExceptions().until(() -> keys().isEmpty());
    assertThat(versions().versions()).hasSize(count);
    assertThat(versions().deleteMarkers()).hasSize(count);
  }

  private void makeBucket(String store) {
    s3 = S3Door.ofOwner(accounts.get(store)).client();
    s3.createBucket(create -> create.bucket(bucket));
  }

  private void enableVersions() {
    s3.putBucketVersioning(
        put ->
            put.bucket(bucket)
                .versioningConfiguration(set -> set.status(BucketVersioningStatus.ENABLED)));
  }

  /** Gives the version's id. */
  private String put(String key, String tags) {
    return s3.putObject(
            put -> put.bucket(bucket).key(key).tagging(tags), RequestBody.fromString(tags))
        .versionId();
  }

  private void setRules(LifecycleRule... rules) {
    s3.putBucketLifecycleConfiguration(
        put -> put.bucket(bucket).lifecycleConfiguration(all -> all.rules(rules)));
  }

  private List<String> keys() {
    return s3.listObjectsV2(list -> list.bucket(bucket)).contents().stream()
        .map(S3Object::key)
        .toList();
  }

  private ListObjectVersionsResponse versions() {
    return s3.listObjectVersions(list -> list.bucket(bucket));
  }

  private static LifecycleRule.Builder rule(
      String id, UnaryOperator<LifecycleRuleFilter.Builder> filter) {
    return LifecycleRule.builder()
        .id(id)
        .status(ExpirationStatus.ENABLED)
        .filter(filter.apply(LifecycleRuleFilter.builder()).build());
  }
}
