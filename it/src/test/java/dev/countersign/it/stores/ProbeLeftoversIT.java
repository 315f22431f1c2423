package dev.countersign.it.stores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;

/** A key that cannot make buckets must probe in one of the owner's, and leave it as it was. */
@FullSuite
class ProbeLeftoversIT {
  private final S3Client minio = S3Peer.of(Backend.minio());

  @Test
  void checkLeavesNoVersionsAndSaysSoWhereItMust() throws IOException {
    String retained = retainedBucket();
    String versioned = versionedBucket("b");
    String unerasable = versionedBucket("c");
    try (Interceptor both = keyFor(call -> false, retained, versioned);
        Interceptor onlyRetained = keyFor(call -> false, retained);
        Interceptor noVersionRights = keyFor(call -> call.is("DELETE .*versionId.*"), unerasable)) {
      Finished check =
          Cp.create()
              .with(both.backend().settings("BOTH", "both"))
              .with(onlyRetained.backend().settings("HELD", "held"))
              .with(noVersionRights.backend().settings("OLD", "old"))
              .check();

      assertHoldsNothing(retained);
      assertHoldsNothing(versioned);
      assertThat(check.out())
          .contains("ok    store of both: names: the store joins slashes")
          .containsPattern("FAIL  store of held, writing: .*COUNTERSIGN_STORE_HELD_NAMES")
          .containsPattern("warn  store of old: .*old versions, .*" + unerasable)
          .doesNotContain("warn  store of both")
          .contains("1 check failed.");
      assertThat(minio.listObjectsV2(request -> request.bucket(unerasable)).contents()).isEmpty();
    }
  }

  @Test
  void aVersionedSwiftContainerIsPassedOver() throws IOException {
    String container = Testbed.unique("versioned");
    Peer.write("/" + container, Map.of("X-Versions-Enabled", "true"), "");
    String listed =
        "[{\"name\": \"%s\", \"count\": 0, \"bytes\": 0, \"last_modified\": \"2026-01-01T00:00:00.000000\"}]"
            .formatted(container);
    try (Interceptor user = new Interceptor(Backend.swift())) {
      user.answer(
          call -> {
            if (call.is("GET /v1/[^/]+")) {
              return call.pass().sending(call.is(".*[?&]marker=[^&].*") ? "[]" : listed);
            }
            return call.is("PUT /v1/[^/]+/[^/]+") ? Interceptor.Message.of(403, "") : call.pass();
          });
      Finished check = Cp.create().with(user.backend().settings("OLD", "old")).check();

      assertThat(Peer.read("/" + container + "?versions&format=json")).isEqualTo("[]");
      assertThat(check.out())
          .containsPattern("FAIL  store of old, writing: .*" + container + " would keep");
    }
  }

  private void assertHoldsNothing(String bucket) {
    ListObjectVersionsResponse left = minio.listObjectVersions(request -> request.bucket(bucket));
    assertThat(left.versions()).as(bucket).isEmpty();
    assertThat(left.deleteMarkers()).as(bucket).isEmpty();
  }

  private String retainedBucket() {
    String bucket = Testbed.unique("a");
    minio.createBucket(request -> request.bucket(bucket).objectLockEnabledForBucket(true));
    minio.putObjectLockConfiguration(
        request ->
            request
                .bucket(bucket)
                .objectLockConfiguration(
                    lock ->
                        lock.objectLockEnabled("Enabled")
                            .rule(
                                rule -> rule.defaultRetention(r -> r.mode("GOVERNANCE").days(1)))));
    return bucket;
  }

  private String versionedBucket(String prefix) {
    String bucket = Testbed.unique(prefix);
    minio.createBucket(request -> request.bucket(bucket));
    minio.putBucketVersioning(
        request -> request.bucket(bucket).versioningConfiguration(to -> to.status("Enabled")));
    return bucket;
  }

  /** MinIO as a key sees it that has only these buckets, and may make no others. */
  private static Interceptor keyFor(Predicate<Interceptor.Call> alsoRefused, String... buckets) {
    String listed =
        Arrays.stream(buckets)
            .map(
                "<Bucket><Name>%s</Name><CreationDate>2026-01-01T00:00:00Z</CreationDate></Bucket>"
                    ::formatted)
            .collect(
                Collectors.joining(
                    "",
                    "<ListAllMyBucketsResult><Buckets>",
                    "</Buckets></ListAllMyBucketsResult>"));
    Interceptor key = new Interceptor(Backend.minio());
    key.answer(
        call -> {
          if (call.is("GET /(\\?.*)?")) {
            return Interceptor.Message.of(200, listed);
          }
          return call.is("PUT /[^/]+/?") || alsoRefused.test(call)
              ? Interceptor.Message.of(403, "<Error><Code>AccessDenied</Code></Error>")
              : call.pass();
        });
    return key;
  }
}
