package dev.countersign.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.stores.S3Peer;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.LifecycleRule;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;
import software.amazon.awssdk.services.s3.model.Tag;

/** What {@code migrate} takes through S3: from a plain S3 server, and from another container. */
@FullSuite
class MigrateVersionsIT extends CommandTest {
  private static final String ODD = "dir/a b+ü%.txt";

  private final String bucket = Testbed.unique("leaving");
  private final S3Client ours = S3Door.ofOwner(account).client();

  static Stream<Backend> servers() {
    return Stream.of(Backend.minio(), Backend.seaweedfs());
  }

  @AfterEach
  void close() {
    ours.close();
  }

  @ParameterizedTest
  @MethodSource("servers")
  void aBucketArrivesWithItsHistoryAndASecondRunCopiesWhatIsNew(Backend server) {
    try (S3Client theirs = signIn(server)) {
      fill(theirs);
      String command = "migrate s3://" + bucket + " @";

      assertThat(json(command + " --dry-run").path("objects").asInt()).isEqualTo(6);
      account.asOwner().head(account.path("/" + bucket)).then().statusCode(404);
      assertThat(json(command).toString()).contains("\"objects\":6", "\"failed\":0");
      assertThat(contents(ours, bucket)).isEqualTo(contents(theirs, bucket)).hasSize(6);

      put(theirs, ODD, "third");
      assertThat(json(command).toString()).contains("\"objects\":1", "\"unchanged\":6");
      assertThat(contents(ours, bucket)).isEqualTo(contents(theirs, bucket));

      assertThat(json(command + "/flat --current-only").path("objects").asInt()).isEqualTo(2);
      assertThat(lines("versions status @/flat")).containsExactly("off");
      theirs.putObjectTagging(
          it -> it.bucket(bucket).key(ODD).tagging(set -> set.tagSet(tag("new", "tag"))));
      assertThat(json(command + "/flat --current-only").path("objects").asInt()).isZero();
      assertThat(ours.getObjectTagging(it -> it.bucket("flat").key(ODD)).tagSet())
          .containsExactly(tag("new", "tag"));
    }
  }

  @Test
  void locksAndRulesComeAlongFromMinio() {
    Instant until = Instant.now().plus(1, ChronoUnit.HOURS).truncatedTo(ChronoUnit.SECONDS);
    try (S3Client theirs = signIn(Backend.minio())) {
      theirs.createBucket(it -> it.bucket(bucket).objectLockEnabledForBucket(true));
      put(theirs, "free", "text");
      theirs.putObject(
          it ->
              it.bucket(bucket)
                  .key("held")
                  .objectLockMode("GOVERNANCE")
                  .objectLockRetainUntilDate(until)
                  .objectLockLegalHoldStatus("ON"),
          RequestBody.fromString("text"));
      theirs.putObjectLockConfiguration(
          it ->
              it.bucket(bucket)
                  .objectLockConfiguration(
                      lock ->
                          lock.objectLockEnabled("Enabled")
                              .rule(
                                  rule ->
                                      rule.defaultRetention(d -> d.mode("GOVERNANCE").days(2)))));
      LifecycleRule rule =
          LifecycleRule.builder()
              .id("old")
              .status("Enabled")
              .filter(it -> it.prefix("logs/"))
              .expiration(it -> it.days(30))
              .build();
      theirs.putBucketLifecycleConfiguration(
          it -> it.bucket(bucket).lifecycleConfiguration(all -> all.rules(rule)));
      theirs.putBucketTagging(it -> it.bucket(bucket).tagging(set -> set.tagSet(tag("team", "x"))));

      run("migrate s3://" + bucket + " @").succeeded();

      HeadObjectResponse held = ours.headObject(it -> it.bucket(bucket).key("held"));
      assertThat(held.objectLockRetainUntilDate()).isEqualTo(until);
      assertThat(held.objectLockLegalHoldStatusAsString()).isEqualTo("ON");
      assertThat(ours.headObject(it -> it.bucket(bucket).key("free")).objectLockMode()).isNull();
      assertThat(ours.getObjectLockConfiguration(it -> it.bucket(bucket)).toString())
          .contains("Days=2");
      assertThat(ours.getBucketLifecycleConfiguration(it -> it.bucket(bucket)).rules())
          .containsExactly(rule);
      assertThat(ours.getBucketTagging(it -> it.bucket(bucket)).tagSet())
          .containsExactly(tag("team", "x"));
    }
  }

  @Test
  void aHistoryLongerThanAPageKeepsItsOrder() {
    try (S3Client theirs = signIn(Backend.minio())) {
      theirs.createBucket(it -> it.bucket(bucket));
      enableVersioning(theirs);
      IntStream.range(0, 25).forEach(i -> put(theirs, "log", "line " + i));

      assertThat(json("migrate s3://" + bucket + " @").path("objects").asInt()).isEqualTo(25);
      assertThat(json("migrate s3://" + bucket + " @").path("objects").asInt()).isZero();
      assertThat(contents(ours, bucket)).isEqualTo(contents(theirs, bucket));
    }
  }

  @Test
  void aServerWhosePagesLeaveVersionsOutIsRefused() {
    try (S3Client theirs = signIn(Backend.seaweedfs())) {
      theirs.createBucket(it -> it.bucket(bucket));
      enableVersioning(theirs);
      IntStream.rangeClosed(0, 1000).parallel().forEach(i -> put(theirs, "o" + i, ""));

      assertThat(refused(2, "migrate --dry-run s3://" + bucket + " @")).contains("--current-only");
    }
  }

  @Test
  void aContainerTakesItsVersionsTagsPartsManifestsAndExpiriesAlong() {
    fill(ours);
    account.put("/" + bucket + "/segment", "part");
    swiftPut(
        "manifest?multipart-manifest=put",
        "[{\"path\":\"/%s/segment\"}]".formatted(bucket),
        Map.of());
    swiftPut("expiring", "text", Map.of("X-Delete-At", "4102444800"));
    swiftPut(
        "named",
        "text",
        Map.of("Content-Disposition", "n%C3%A9", "Countersign-Encoded", "Content-Disposition"));
    String command = "migrate @/" + bucket + " @/copy";

    assertThat(json(command).toString()).contains("\"objects\":10", "\"failed\":0");
    assertThat(json(command).toString()).contains("\"objects\":0", "\"unchanged\":10");
    assertThat(contents(ours, "copy")).isEqualTo(contents(ours, bucket));
    Map.of(
            "manifest", List.of("X-Static-Large-Object", "True"),
            "expiring", List.of("X-Delete-At", "4102444800"),
            "named", List.of("Content-Disposition", new String("né".getBytes(UTF_8), ISO_8859_1)))
        .forEach(
            (name, header) ->
                assertThat(
                        account.asOwner().head(account.path("/copy/" + name)).header(header.get(0)))
                    .isEqualToIgnoringCase(header.get(1)));

    String flat = "migrate --current-only @/" + bucket + " @/flat";
    assertThat(json(flat).path("objects").asInt()).isEqualTo(6);
    assertThat(json(flat).path("objects").asInt()).isZero();
    assertThat(contents(ours, bucket)).containsAll(contents(ours, "flat"));
  }

  @Test
  void whatIsWrongIsNamed() {
    assertThat(refused(2, "migrate s3://b @")).contains("--endpoint-url");
    assertThat(refused(3, "migrate s3://b @ --endpoint-url " + cp.url()))
        .contains("AWS_ACCESS_KEY_ID");
    try (S3Client theirs = signIn(Backend.minio())) {
      assertThat(refused(2, "migrate s3://b/folder @")).contains("whole buckets");
      assertThat(refused(2, "migrate s3:// @/c")).contains("must be an account");
      assertThat(refused(5, "migrate s3://" + bucket + " @")).contains("NoSuchBucket");
      account.asOwner().head(account.path("/" + bucket)).then().statusCode(404);

      theirs.createBucket(it -> it.bucket(bucket));
      enableVersioning(theirs);
      Account share = Stores.account(Stores.Kind.WEBDAV);
      pipe(
              share.owner().key(),
              "login --cp " + share.cp().url() + " --cp-user " + share.owner().login())
          .succeeded();
      assertThat(run("migrate s3://" + bucket + " " + share.cp().url() + share.path("")).err())
          .contains("--current-only", "1 failed");

      environment.put("AWS_SECRET_ACCESS_KEY", "wrong");
      assertThat(refused(3, "migrate s3:// @")).contains("SignatureDoesNotMatch");
    }
  }

  private S3Client signIn(Backend server) {
    environment.put("AWS_ENDPOINT_URL", server.url().substring("s3:".length()));
    environment.put("AWS_ACCESS_KEY_ID", server.user());
    environment.put("AWS_SECRET_ACCESS_KEY", server.key());
    return S3Peer.of(server);
  }

  /** Six versions: one from before versioning, one with tags, one in parts, and a deleted one. */
  private void fill(S3Client s3) {
    s3.createBucket(it -> it.bucket(bucket));
    put(s3, ODD, "first");
    enableVersioning(s3);
    put(s3, ODD, "");
    s3.putObject(
        it ->
            it.bucket(bucket)
                .key(ODD)
                .contentType("text/csv")
                .cacheControl("max-age=60")
                .metadata(Map.of("note", "x".repeat(400)))
                .tagging("team=a%20b&year=2031"),
        RequestBody.fromString("second"));
    put(s3, "gone", "deleted later");
    s3.deleteObject(it -> it.bucket(bucket).key("gone"));

    String id =
        s3.createMultipartUpload(it -> it.bucket(bucket).key("parts").contentType("a/b"))
            .uploadId();
    List<CompletedPart> parts =
        IntStream.of(1, 2)
            .mapToObj(
                number ->
                    CompletedPart.builder()
                        .partNumber(number)
                        .eTag(
                            s3.uploadPart(
                                    it ->
                                        it.bucket(bucket)
                                            .key("parts")
                                            .uploadId(id)
                                            .partNumber(number),
                                    RequestBody.fromBytes(new byte[number == 1 ? 5 << 20 : 1]))
                                .eTag())
                        .build())
            .toList();
    s3.completeMultipartUpload(
        it -> it.bucket(bucket).key("parts").uploadId(id).multipartUpload(all -> all.parts(parts)));
  }

  private void enableVersioning(S3Client s3) {
    s3.putBucketVersioning(
        it -> it.bucket(bucket).versioningConfiguration(v -> v.status("Enabled")));
  }

  private void put(S3Client s3, String key, String text) {
    s3.putObject(
        it -> it.bucket(bucket).key(key).contentType("text/plain"), RequestBody.fromString(text));
  }

  private void swiftPut(String target, String body, Map<String, String> headers) {
    account
        .asOwner()
        .headers(headers)
        .body(body.getBytes(UTF_8))
        .put(account.path("/" + bucket + "/" + target))
        .then()
        .statusCode(201);
  }

  /** Each version as a client finds it, by name and from the newest, and then each marker. */
  private static List<String> contents(S3Client s3, String bucket) {
    ListObjectVersionsResponse all = s3.listObjectVersions(it -> it.bucket(bucket));
    return Stream.concat(
            all.versions().stream().map(it -> describe(s3, bucket, it.key(), it.versionId())),
            all.deleteMarkers().stream().map(it -> it.key() + " deleted " + it.isLatest()))
        .toList();
  }

  private static String describe(S3Client s3, String bucket, String key, String id) {
    ResponseBytes<GetObjectResponse> read =
        s3.getObjectAsBytes(it -> it.bucket(bucket).key(key).versionId(id));
    GetObjectResponse object = read.response();
    List<Tag> tags = s3.getObjectTagging(it -> it.bucket(bucket).key(key).versionId(id)).tagSet();
    return "%s %s %s %s %s %s %s"
        .formatted(
            key,
            Checksums.md5(read.asUtf8String()),
            object.eTag(),
            object.contentType(),
            object.cacheControl(),
            object.metadata(),
            tags.stream().sorted(Comparator.comparing(Tag::key)).toList());
  }

  private static Tag tag(String key, String value) {
    return Tag.builder().key(key).value(value).build();
  }
}
