package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.AccessKey;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.BareAcp;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Visitor;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Recall;
import io.restassured.response.Response;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Access keys at the routes, the doors and the pages. */
class AccessKeysIT {
  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String file = account.put("/c/f/o", "hello");
  private final String davFile = file.replace("/v1/", "/dav/");
  private final BareAcp acp = BareAcp.create();

  @Test
  void anOwnersKeySignsForS3AtBothEndpointsAndIsAPasswordForWebDav() {
    AccessKey key = AccessKey.in(account.asOwner().post("/access-keys"));

    try (S3Client atRoot = key.s3(cp.url());
        S3Client atAccount = key.s3(cp.url() + "/s3/" + account.name());
        S3Client forged = new AccessKey(key.id(), "x".repeat(40)).s3(cp.url())) {
      atRoot.createBucket(request -> request.bucket("made"));
      atRoot.putObject(request -> request.bucket("made").key("k"), RequestBody.fromString("data"));
      assertThat(read(atAccount, "made", "k")).isEqualTo("data");
      assertThat(errorOf(forged::listBuckets)).isEqualTo("SignatureDoesNotMatch");
      assertThat(key.basic(cp).get(davFile).asString()).isEqualTo("hello");
      assertThat(davStatus(new AccessKey(key.id(), "x".repeat(40)))).isEqualTo(401);

      account.asOwner().delete(key.path()).then().statusCode(204);
      assertThat(errorOf(atRoot::listBuckets)).isEqualTo("InvalidAccessKeyId");
      assertThat(davStatus(key)).isEqualTo(401);
    }
  }

  @Test
  void anOwnersKeyOpensNeitherGuardsNorKeys() {
    AccessKey key = AccessKey.ofOwner(account);
    account.guard("/c/f/", acp.allowsReading());

    key.basic(cp).get(account.guardPath("/c/f/")).then().statusCode(401);
    key.basic(cp).get("/access-keys").then().statusCode(401);
    key.basic(cp).post("/access-keys").then().statusCode(401);
    key.basic(cp).post("/tokens/self/s3-credentials").then().statusCode(401);
    key.basic(cp).delete(key.path()).then().statusCode(403);
    String folder = "/dav/" + account.name() + "/c/";
    key.basic(cp)
        .header("Destination", folder + "g/")
        .request("MOVE", folder + "f/")
        .then()
        .statusCode(403);
    account.asOwner().get(account.guardPath("/c/f/")).then().statusCode(200);
    account.asOwner().get(file).then().statusCode(200);
  }

  @Test
  void theOwnerSeesItsOwnKeysAndConsumersAndNoSecretIsStored() {
    AccessKey owners = AccessKey.of(account, Map.of("name", "backup"), account.owner().session());
    AccessKey consumers = AccessKey.in(cp.withTokens(token()).post("/access-keys"));
    assertThat(davStatus(consumers)).isEqualTo(200);

    Response list = account.asOwner().get("/access-keys");

    assertThat(entryOf(owners, list))
        .containsOnlyKeys("id", "name", "user", "created")
        .containsEntry("name", "backup");
    assertThat(entryOf(consumers, list))
        .containsOnlyKeys("id", "policy", "created", "expires", "last_used");
    assertThat(
            cp.database()
                .run("select k::text from access_keys k where account = ?", account.name()))
        .hasSize(2)
        .noneMatch(row -> row.contains(owners.secret()) || row.contains(consumers.secret()));
    String next = account.asOwner().get("/access-keys?limit=1").path("next");
    assertThat(account.asOwner().get("/access-keys?marker=" + next).<List<?>>path("access_keys"))
        .hasSize(1);
  }

  @Test
  void anotherTenantNeitherSeesNorDeletesNorAddsKeys() {
    AccessKey key = AccessKey.ofOwner(account);
    account.guard("/c", acp.allowsReading());
    Account other = cp.newAccount();
    BareAcp impostor = acp.withOtherKey(Algorithm.EDDSA);
    other.guard("/c", impostor.allowsReading());
    String token = impostor.token(cp, other.put("/c/o", ""));

    other.asOwner().get("/access-keys?account=" + account.name()).then().statusCode(403);
    other.asOwner().delete(key.path()).then().statusCode(404);
    AccessKey.request(account, Map.of(), other.owner().session()).then().statusCode(403);
    AccessKey.request(account, Map.of(), token).then().statusCode(403);
    cp.withTokens(token).get("/access-keys").then().statusCode(403);
    assertThat(davStatus(key)).isEqualTo(200);
  }

  @Test
  void aConsumersKeyEndsWithItsTokenInEachWay() {
    List<String> tokens = List.of(token(), token(), token(), token());
    List<AccessKey> keys =
        tokens.stream().map(token -> AccessKey.of(account, Map.of(), token)).toList();
    assertThat(keys).map(this::davStatus).containsOnly(200);

    acp.recall(cp, tokens.get(0));
    cp.withTokens(tokens.get(1)).delete("/tokens/self").then().statusCode(204);
    cp.withTokens(tokens.get(2)).delete(keys.get(3).path()).then().statusCode(404);
    cp.withTokens(tokens.get(2)).delete(keys.get(2).path()).then().statusCode(204);
    assertThat(keys).map(this::davStatus).containsExactly(401, 401, 401, 200);

    acp.recallAll(cp, 1);
    assertThat(davStatus(keys.get(3))).isEqualTo(401);
    assertThat(account.asOwner().get("/access-keys").<List<?>>path("access_keys")).isEmpty();
  }

  @Test
  @FullSuite
  void theAcpRemembersAGrantForAsLongAsItsKeyLastsAndRecallsIt() {
    Acp real = Acp.shared();
    AcpUser leaver = real.newUser();
    Duration lifetime = Duration.ofDays(200);
    Policy policy =
        real.newPolicy(
            Map.of("users", List.of(leaver.name()), "level", 1, "lifetime", lifetime.toSeconds()));
    account.guard("/c", policy.allows("read", 1));
    String token = cp.token(leaver, policy, "read", file);

    Response created = AccessKey.request(account, Map.of(), token);

    String end = created.path("Expiration");
    assertThat(Instant.parse(end)).isAfter(Instant.now().plus(lifetime).minusSeconds(600));
    assertThat(cp.withTokens(token).get("/tokens/self").<Integer>path("expires_in"))
        .isLessThanOrEqualTo(86_400);
    String remembered =
        "select count(*) from live_grants where token_hash = ? and ends_at >= ?::timestamptz";
    assertThat(real.database().number(remembered, Recall.hashOf(token), end)).isOne();

    AccessKey key = AccessKey.in(created);
    assertThat(davStatus(key)).isEqualTo(200);
    Http.json(real.admin().http(), Map.of("disabled", true))
        .put("/users/" + leaver.name())
        .then()
        .statusCode(200);
    await().atMost(Duration.ofSeconds(30)).until(() -> davStatus(key) == 401);
  }

  @Test
  @FullSuite
  void anOwnersKeyOutlastsANewPasswordButNotItsUser() {
    CpUser second = cp.newUser(account.name(), "second", true);
    AccessKey key = AccessKey.of(account, Map.of(), second.session());
    String user = "/admin/accounts/" + account.name() + "/users/second";

    Http.json(cp.asOperator(), Map.of("key", "another password")).put(user).then().statusCode(200);
    assertThat(davStatus(key)).isEqualTo(200);

    cp.asOperator().delete(user).then().statusCode(204);
    assertThat(davStatus(key)).isEqualTo(401);
    assertThat(account.asOwner().get("/access-keys").asString()).doesNotContain(key.id());
  }

  @Test
  void onlyNarrowsKeysAndTemporaryCredentialsAlike() {
    account.put("/c/other", "hidden");
    Map<String, ?> only =
        Map.of(
            "only", Map.of("path", account.path("/c/f/"), "operations", List.of("read", "list")));
    AccessKey key = AccessKey.of(account, only, account.owner().session());
    Response issued = Http.json(account.asOwner(), only).post("/tokens/self/s3-credentials");
    S3Door temporary =
        new S3Door(
            URI.create(cp.url()),
            AwsSessionCredentials.create(
                issued.path("AccessKeyId"),
                issued.path("SecretAccessKey"),
                issued.path("SessionToken")));

    for (S3Client client : List.of(key.s3(cp.url()), temporary.client())) {
      try (S3Client s3 = client) {
        assertThat(read(s3, "c", "f/o")).isEqualTo("hello");
        assertThat(s3.listObjectsV2(request -> request.bucket("c").prefix("f/")).contents())
            .hasSize(1);
        assertThat(errorOf(() -> read(s3, "c", "other"))).isEqualTo("AccessDenied");
        assertThat(errorOf(() -> s3.listObjectsV2(request -> request.bucket("c"))))
            .isEqualTo("AccessDenied");
        assertThat(errorOf(() -> s3.deleteObject(request -> request.bucket("c").key("f/o"))))
            .isEqualTo("AccessDenied");
      }
    }
    key.basic(cp)
        .header("Depth", "1")
        .request("PROPFIND", davFile.replaceFirst("o$", ""))
        .then()
        .statusCode(207);
    key.basic(cp).delete(davFile).then().statusCode(403);
    assertThat(Signed.of(cp, temporary, "POST", "/access-keys", Map.of(), "").send().body())
        .doesNotContain("SecretAccessKey");
  }

  @Test
  @FullSuite
  void keysAreLimitedForEachTokenAndEachAccount() {
    String token = token();
    AccessKey first = AccessKey.of(account, Map.of(), token);
    copy(first, 98);
    copy(AccessKey.ofOwner(account), 998);
    AccessKey.of(account, Map.of(), token);
    AccessKey.ofOwner(account);

    AccessKey.request(account, Map.of(), token).then().statusCode(409);
    AccessKey.request(account, Map.of(), account.owner().session()).then().statusCode(409);

    first.basic(cp).delete(first.path()).then().statusCode(204);
    AccessKey.of(account, Map.of(), token);
  }

  @Test
  @FullSuite
  void anOwnerMakesListsAndDeletesKeysOnItsPage() {
    Visitor owner = new Visitor(cp).signIn(account.owner());
    String page = "/files/" + account.name() + "/?keys";
    String form = owner.emptyForm() + "&make&name=%3Cb%3Ebackup&path=c/f/";

    assertThat(owner.send("POST " + page, form).status()).isEqualTo(400);
    AccessKey key = keyOn(owner.send("POST " + page, form + "&may.read=on"));

    assertThat(davStatus(key)).isEqualTo(200);
    key.basic(cp).delete(davFile).then().statusCode(403);
    assertThat(owner.send("GET " + page, "").body())
        .contains(key.id(), "&lt;b&gt;backup", "read in /c/f/")
        .doesNotContain(key.secret());
    assertThat(owner.send("POST " + page, "remove=" + key.id()).status()).isEqualTo(403);
    assertThat(owner.send("POST " + page, owner.emptyForm() + "&remove=" + key.id()).status())
        .isEqualTo(303);
    assertThat(davStatus(key)).isEqualTo(401);
  }

  @Test
  @FullSuite
  void aConsumerGetsANamelessKeyForTheFolderThatItSees() {
    account.put("/c/other", "hidden");
    Consumer consumer = Consumer.of(account, "/c", "read list");
    String page = "/files/" + account.name() + "/c/f/?key";
    Visitor guest = new Visitor(cp).completeRound(consumer, page);
    String form = guest.emptyForm() + "&make&name=alice&may.read=on";

    assertThat(guest.send("GET " + page, "").body())
        .contains("may.read")
        .doesNotContain("may.write");
    assertThat(guest.send("POST " + page, form + "&may.write=on").status()).isEqualTo(403);
    AccessKey key = keyOn(guest.send("POST " + page, form));

    assertThat(davStatus(key)).isEqualTo(200);
    key.basic(cp).get("/dav/" + account.name() + "/c/other").then().statusCode(403);
    assertThat(entryOf(key, account.asOwner().get("/access-keys"))).doesNotContainKey("name");
    assertThat(guest.send("GET /files/" + account.name() + "/?keys", "").status()).isEqualTo(403);
  }

  private String token() {
    account.guard("/c", acp.allowsReading());
    return acp.token(cp, file);
  }

  private int davStatus(AccessKey key) {
    return key.basic(cp).get(davFile).statusCode();
  }

  /** Adds rows that count as further keys of the same maker. */
  private void copy(AccessKey key, int count) {
    cp.database()
        .run(
            """
            insert into access_keys (id, sealed, sealed_by, account, policy, tokens, name, created_at, expires_at)
            select id || n, sealed, sealed_by, account, policy, tokens, name, created_at, expires_at
            from access_keys, generate_series(1, ?) n where id = ?""",
            count,
            key.id());
  }

  private static Map<String, Object> entryOf(AccessKey key, Response list) {
    return list.<List<Map<String, Object>>>path("access_keys").stream()
        .filter(entry -> entry.get("id").equals(key.id()))
        .findAny()
        .orElseThrow();
  }

  private static AccessKey keyOn(RawHttp.Answer page) {
    assertThat(page.status()).as(page.body()).isEqualTo(200);
    assertThat(page.header("Cache-Control")).isEqualTo("no-store");
    List<String> shown =
        Pattern.compile("data-copy=\"(\\w+)\"")
            .matcher(page.body())
            .results()
            .map(found -> found.group(1))
            .toList();
    return new AccessKey(shown.get(0), shown.get(1));
  }

  private static String read(S3Client s3, String bucket, String key) {
    return s3.getObjectAsBytes(request -> request.bucket(bucket).key(key)).asUtf8String();
  }

  private static String errorOf(ThrowingCallable call) {
    return catchThrowableOfType(S3Exception.class, call).awsErrorDetails().errorCode();
  }
}
