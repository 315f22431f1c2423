package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.stores.Interceptor.Call;
import dev.countersign.it.stores.Interceptor.Message;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import io.restassured.response.Response;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ObjectVersion;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Versions through the CP's doors on real backends, and the refusals of those that keep none. */
@FullSuite
class VersionedBackendsIT {
  private static final Map<String, Account> ACCOUNTS = new HashMap<>();

  /** The buckets that the limited key has made, and not deleted again. */
  private static final Set<String> LEFT_BY_LIMITED = ConcurrentHashMap.newKeySet();

  private static List<Interceptor> interceptors = List.of();
  private static S3Client minio;
  private static Cp cp;

  private final String name = Testbed.unique("c");
  private final String within = "/" + name;

  @BeforeAll
  static void start() {
    Interceptor limited = new Interceptor(Backend.minio());
    Interceptor lax = new Interceptor(Backend.minio());
    Interceptor older = new Interceptor(Backend.swift());
    interceptors = List.of(limited, lax, older);
    limited.answer(VersionedBackendsIT::withoutRightsToVersions);
    lax.answer(call -> call.is("PUT .*legal-hold.*") ? Message.of(200, "") : call.pass());
    older.answer(
        call -> new Call(call.request().without("X-Versions-Enabled"), call.port()).pass());
    Map<String, Backend> backends =
        Map.of(
            "minio", Backend.minio(),
            "swift", Backend.swift(),
            "weed", Backend.seaweedfs(),
            "share", Stores.share().backend(),
            "limited", limited.backend(),
            "lax", lax.backend(),
            "older", older.backend());
    Cp created = Cp.create().with("COUNTERSIGN_SWEEP_SECONDS", 1);
    backends.forEach(
        (account, backend) ->
            created.with(backend.settings(account.toUpperCase(Locale.ROOT), account)));
    cp = created.start();
    minio = S3Peer.of(Backend.minio());
  }

  @AfterAll
  static void stop() throws IOException {
    cp.close();
    minio.close();
    for (Interceptor interceptor : interceptors) {
      interceptor.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"minio", "swift"})
  void whatAStolenKeyDoesAtEitherDoorCanBeUndone(String store) {
    Account account = versioned(store);
    String path = account.path(within + "/backup");
    String id =
        account
            .asOwner()
            .header("X-Object-Meta-Day", "monday")
            .body("precious")
            .put(path)
            .header("X-Object-Version-Id");
    Consumer thief = Consumer.of(account, within, "read write delete list");

    try (S3Client stolen = S3Door.of(account, thief.token()).client();
        S3Client owner = S3Door.ofOwner(account).client()) {
      thief.http().header("X-Object-Meta-Day", "never").post(path).then().statusCode(202);
      stolen.putObject(put -> put.bucket(name).key("backup"), RequestBody.fromString("ransom"));
      thief.http().header("X-Delete-After", 2).post(path).then().statusCode(202);
      await().until(() -> thief.http().head(path).statusCode() == 404);
      thief.http().body("again").put(path).then().statusCode(201);
      stolen.deleteObject(delete -> delete.bucket(name).key("backup"));
      thief.http().delete(path + "?version-id=" + id).then().statusCode(403);

      assertThat(owner.listObjectVersions(list -> list.bucket(name)).versions())
          .extracting(ObjectVersion::eTag)
          .isEqualTo(etags("again", "ransom", "ransom", "precious", "precious"));
      owner.copyObject(
          copy ->
              copy.sourceBucket(name)
                  .sourceKey("backup")
                  .sourceVersionId(id)
                  .destinationBucket(name)
                  .destinationKey("backup"));
    }

    Response restored = account.asOwner().get(path);
    assertThat(restored.asString()).isEqualTo("precious");
    assertThat(restored.header("X-Object-Meta-Day")).isEqualTo("monday");
    account.asOwner().delete(account.path(within)).then().statusCode(409);
  }

  @ParameterizedTest
  @ValueSource(strings = {"minio", "swift"})
  void aLargeObjectOutlivesAWriteToItsSegment(String store) {
    Account account = versioned(store);
    account.put(within + "/segment", "precious");
    String large = account.path(within + "/large");
    account
        .asOwner()
        .body("[{\"path\":\"" + within + "/segment\"}]")
        .put(large + "?multipart-manifest=put")
        .then()
        .statusCode(201);
    account.asOwner().header("X-Object-Meta-A", "1").post(large).then().statusCode(202);

    account.put(within + "/segment", "ransom");

    assertThat(account.asOwner().get(large).asString()).isEqualTo("precious");
  }

  @Test
  void anExpiryOnMinioLeavesAMarkerWhoseRemovalBringsTheObjectBack() {
    Account account = versioned("minio");
    String path = account.path(within + "/o");
    account.asOwner().header("X-Delete-After", 1).body("kept").put(path).then().statusCode(201);

    String marker =
        await()
            .until(
                () -> minio.listObjectVersions(list -> list.bucket(name)).deleteMarkers(),
                markers -> !markers.isEmpty())
            .get(0)
            .versionId();
    account.asOwner().delete(path + "?version-id=" + marker).then().statusCode(204);

    assertThat(account.asOwner().get(path).asString()).isEqualTo("kept");
  }

  @ParameterizedTest
  @ValueSource(strings = {"minio", "swift"})
  void aQuotaCountsOldVersions(String store) {
    Account account = versioned(store);
    account
        .asOwner()
        .header("X-Container-Meta-Quota-Bytes", 10)
        .post(account.path(within))
        .then()
        .statusCode(204);
    String path = account.put(within + "/o", "four");
    account.put(within + "/o", "four");
    account.asOwner().delete(path).then().statusCode(204);

    account.asOwner().body("four").put(path).then().statusCode(413);
  }

  @Test
  void aLockThatIsSetThroughTheCpBindsMiniosOwnUserToo() {
    Instant until = Instant.now().plus(1, ChronoUnit.HOURS).truncatedTo(ChronoUnit.SECONDS);
    try (S3Client owner = S3Door.ofOwner(account("minio")).client()) {
      owner.createBucket(create -> create.bucket(name).objectLockEnabledForBucket(true));
      String id =
          owner
              .putObject(
                  put ->
                      put.bucket(name)
                          .key("o")
                          .objectLockMode("GOVERNANCE")
                          .objectLockRetainUntilDate(until),
                  RequestBody.fromString("x"))
              .versionId();

      HeadObjectResponse direct = minio.headObject(head -> head.bucket(name).key("o"));
      assertThat(direct.objectLockRetainUntilDate()).isEqualTo(until);
      for (S3Client client : List.of(owner, minio)) {
        assertThatThrownBy(
                () -> client.deleteObject(delete -> delete.bucket(name).key("o").versionId(id)))
            .isInstanceOf(S3Exception.class);
      }
      owner.deleteObject(
          delete -> delete.bucket(name).key("o").versionId(id).bypassGovernanceRetention(true));
      owner.deleteBucket(delete -> delete.bucket(name));
    }
  }

  @Test
  void theVersionsOfABucketFromBeforeTheCpAreServedWithTheirMd5() {
    makeVersioned(minio);
    String old =
        minio
            .putObject(
                put ->
                    put.bucket(name)
                        .key("o")
                        .serverSideEncryption("aws:kms")
                        .ssekmsKeyId("peer-key"),
                RequestBody.fromString("old"))
            .versionId();
    minio.putObject(put -> put.bucket(name).key("o"), RequestBody.fromString("new"));
    Account account = account("minio");

    Response version = account.asOwner().get(account.path(within + "/o?version-id=" + old));
    account.put(within + "/o", "newest");

    assertThat(version.asString()).isEqualTo("old");
    assertThat(
            account
                .asOwner()
                .get(account.path(within + "?versions&format=json"))
                .<List<String>>path("hash"))
        .containsExactly(md5("newest"), md5("new"), md5("old"));
  }

  @Test
  void aKeyWithoutRightsToVersionsStillServesCurrentObjectsAndIsToldWhatItLacks() {
    makeVersioned(minio);
    Account account = account("limited");
    String path = account.put(within + "/o", "x");

    account
        .asOwner()
        .header("Destination", within + "/copy")
        .request("COPY", path)
        .then()
        .statusCode(201);
    Response copy = account.asOwner().get(account.path(within + "/copy"));

    assertThat(copy.asString()).isEqualTo("x");
    account.asOwner().head(account.path(within)).then().header("X-Container-Bytes-Used", "2");
    assertRefused(
        account.asOwner().get(account.path(within + "?versions")), "s3:ListBucketVersions");
    assertRefused(
        account
            .asOwner()
            .get(account.path(within + "/copy?version-id=" + copy.header("X-Object-Version-Id"))),
        "s3:GetObjectVersion");
  }

  @ParameterizedTest
  @CsvSource({
    "share, WebDAV share",
    "weed, leaves versions out of its listings",
    "limited, lacks the rights to try versioning",
    "older, allow_object_versioning"
  })
  void versioningIsRefusedWithTheReason(String store, String reason) {
    Account account = account(store);
    String container = account.container(name);

    assertRefused(account.asOwner().header("X-Versions-Enabled", true).post(container), reason);

    assertThat(account.asOwner().head(container).header("X-Versions-Enabled")).isNull();
    assertThat(LEFT_BY_LIMITED).noneMatch(bucket -> bucket.contains("parts-versions"));
  }

  @ParameterizedTest
  @CsvSource({"share, WebDAV share", "swift, no object lock", "lax, does not enforce it"})
  void objectLockIsRefusedWithTheReason(String store, String reason) {
    try (S3Client owner = S3Door.ofOwner(account(store)).client()) {
      assertThatThrownBy(
              () ->
                  owner.createBucket(
                      create -> create.bucket(name).objectLockEnabledForBucket(true)))
          .hasMessageContaining(reason);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Versions-Location", "X-History-Location"})
  void aSwiftContainerWithAnArchiveIsRefused(String header) {
    Peer.write(within, Map.of(header, name + "-archive"), "");
    Account account = account("swift");

    assertRefused(
        account.asOwner().header("X-Versions-Enabled", true).post(account.path(within)), header);
  }

  @Test
  void versionsThatSeaweedFsKeepsAreNeitherListedWronglyNorDeletedWithTheirBucket() {
    Account account = account("weed");
    try (S3Client weed = S3Peer.of(Backend.seaweedfs())) {
      makeVersioned(weed);
      String path = account.put(within + "/folder/o", "kept");
      account.asOwner().delete(path).then().statusCode(204);

      assertRefused(account.asOwner().get(account.path(within + "?versions")), "not listed");
      account.asOwner().delete(account.path(within)).then().statusCode(409);
      assertThat(weed.listObjectVersions(list -> list.bucket(name)).versions()).hasSize(1);
    }
  }

  private static synchronized Account account(String store) {
    return ACCOUNTS.computeIfAbsent(store, cp::newAccount);
  }

  private Account versioned(String store) {
    Account account = account(store);
    account
        .asOwner()
        .header("X-Versions-Enabled", true)
        .put(account.path(within))
        .then()
        .statusCode(201);
    return account;
  }

  private void makeVersioned(S3Client store) {
    store.createBucket(create -> create.bucket(name));
    store.putBucketVersioning(
        put -> put.bucket(name).versioningConfiguration(to -> to.status("Enabled")));
  }

  private static void assertRefused(Response answer, String reason) {
    assertThat(answer.then().statusCode(409).extract().asString()).contains(reason);
  }

  private static List<String> etags(String... contents) {
    return Stream.of(contents).map(content -> '"' + md5(content) + '"').toList();
  }

  private static Message withoutRightsToVersions(Call call) {
    if (call.request().head().contains("versionId=") || call.is("GET .*[?&]versions=.*")) {
      return Message.of(403, call.is("HEAD .*") ? "" : "<Error><Code>AccessDenied</Code></Error>");
    }
    String target = call.request().head().split(" ", 3)[1];
    if (call.is("PUT /[^/?]+")) {
      LEFT_BY_LIMITED.add(target);
    } else if (call.is("DELETE /[^/?]+")) {
      LEFT_BY_LIMITED.remove(target);
    }
    return call.pass();
  }
}
