package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Metrics;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.PostForm;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stub;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.consumer.JwtConsumerBuilder;
import org.jose4j.keys.resolvers.JwksVerificationKeyResolver;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.NotificationConfiguration;

/** Events, from a CP with the local store and a backend, and from a replica for that backend. */
@FullSuite
class EventsIT {
  private static final int BACKLOG = 12;
  private static final Duration PATIENCE = Duration.ofSeconds(40);

  private static Stub webhook;
  private static Cp cp;
  private static Cp replica;

  private final Account account = cp.newAccount();
  private final String path = "/" + Testbed.unique("hook") + "?secret=s3cr3t";

  @BeforeAll
  static void start() {
    webhook = new Stub();
    cp =
        Cp.create()
            .with(Backend.minio().settings("MAIN", "acme"))
            .with("COUNTERSIGN_WEBHOOK_ORIGINS", webhook.url())
            .with("COUNTERSIGN_WEBHOOK_BACKLOG", BACKLOG)
            .with("COUNTERSIGN_SWEEP_SECONDS", 1);
    replica = Cp.create().replicaOf(cp).without("COUNTERSIGN_DATA_DIR");
    List.of(cp.launch(), replica.launch()).forEach(Cp::start);
  }

  @AfterAll
  static void stop() {
    replica.close();
    cp.close();
    webhook.close();
  }

  @BeforeEach
  void accept() {
    webhook.answer(request -> Stub.Answer.of(204, ""));
    account.container("docs");
  }

  @Test
  void theAwsCommandSetsARuleAndEveryDoorsChangesArriveSigned() throws Exception {
    S3Door door = S3Door.ofOwner(account);
    aws(
        door,
        "{\"QueueConfigurations\": [{\"QueueArn\": \"%s\", \"Events\": [\"s3:ObjectCreated:*\", \"s3:ObjectRemoved:*\"]}]}"
            .formatted(webhook.url() + path));

    account.put("/docs/swift", "hello");
    String dav = "/dav/" + account.name() + "/docs/";
    account
        .asOwner()
        .header("Destination", dav + "moved")
        .request("MOVE", dav + "swift")
        .then()
        .statusCode(201);
    PostForm.signed(door, "docs", "{'key': 'form'}").with("key", "form").send(cp, "/docs", "x");
    try (S3Client s3 = door.client()) {
      String id = s3.createMultipartUpload(it -> it.bucket("docs").key("a b")).uploadId();
      String etag =
          s3.uploadPart(
                  it -> it.bucket("docs").key("a b").uploadId(id).partNumber(1),
                  RequestBody.fromString("x"))
              .eTag();
      s3.completeMultipartUpload(
          it ->
              it.bucket("docs")
                  .key("a b")
                  .uploadId(id)
                  .multipartUpload(all -> all.parts(part -> part.partNumber(1).eTag(etag))));
      s3.deleteObject(it -> it.bucket("docs").key("form"));
      assertThat(
              s3.getBucketNotificationConfiguration(it -> it.bucket("docs"))
                  .queueConfigurations()
                  .get(0)
                  .queueArn())
          .isEqualTo(webhook.url() + path);
    }

    awaitEvents(
        "ObjectCreated:Put swift",
        "ObjectCreated:Copy moved",
        "ObjectRemoved:Delete swift",
        "ObjectCreated:Post form",
        "ObjectCreated:CompleteMultipartUpload a+b",
        "ObjectRemoved:Delete form");
    for (Stub.Seen call : calls()) {
      assertThat(claimsOf(call).getStringClaimValue("body_sha256"))
          .isEqualTo(Secrets.sha256(call.body()));
      assertThat(call.body())
          .doesNotContain("127.0.0.1", account.owner().login(), door.credentials().accessKeyId());
    }
  }

  @Test
  void aWebhookOutsideTheOperatorsListIsRefused() {
    try (Stub other = new Stub()) {
      assertThatThrownBy(() -> subscribe(account, "docs", other.url()))
          .hasMessageContaining("COUNTERSIGN_WEBHOOK_ORIGINS");
    }
  }

  @Test
  void theCheckFailsForAnOriginThatAnswersLikeAnAcp() {
    webhook.answer(request -> Stub.Answer.of(200, "a.b.c", "Content-Type: application/jose"));

    assertThat(cp.check().out()).contains("FAIL  webhooks at " + webhook.url() + ": an ACP");
  }

  @Test
  void anEventIsSentAgainUntilItIsAcceptedAndFollowsNoRedirect() throws Exception {
    subscribe(account, "docs", webhook.url() + path);
    webhook.answer(
        request -> Stub.Answer.of(calls().size() < 2 ? 307 : 200, "", "Location: /elsewhere"));

    account.put("/docs/o", "hello");

    awaitEvents("ObjectCreated:Put o", "ObjectCreated:Put o");
    assertThat(webhook.seen()).extracting(Stub.Seen::target).doesNotContain("/elsewhere");
    assertThat(claimsOf(calls().get(1)).getJwtId()).isEqualTo(claimsOf(calls().get(0)).getJwtId());
    assertThat(cp.log() + replica.log()).contains("it answered 307").doesNotContain("s3cr3t");
  }

  @Test
  void aFullBacklogStopsWritesUntilItsRuleIsRemoved() {
    subscribe(account, "docs", webhook.url() + path);
    webhook.answer(request -> Stub.Answer.of(500, ""));
    for (int i = 0; i < BACKLOG; i++) {
      account.put("/docs/" + i, "x");
    }
    await().atMost(PATIENCE).until(() -> Metrics.of(cp).sum("events_waiting") >= BACKLOG);

    account.asOwner().body("x").put(account.path("/docs/more")).then().statusCode(503);
    account.put("/other/o", "a container with no rule");
    assertThat(Metrics.of(cp).sum("events_total{result=\"failed\"")).isPositive();

    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      s3.putBucketNotificationConfiguration(
          it -> it.bucket("docs").notificationConfiguration(none -> {}));
    }
    account.put("/docs/more", "x");
    assertThat(cp.database().run("select id from deliveries where account = ?", account.name()))
        .isEmpty();
  }

  @Test
  void anotherReplicaSendsTheEventOfAWriteWhoseReplicaWasKilled() throws Exception {
    Account acme = cp.newAccount("acme");
    String bucket = Testbed.unique("events");
    String object = acme.put("/" + bucket + "/o", "old");
    subscribe(acme, bucket, webhook.url() + path);
    String blockedInsert =
        "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"
            + " and query like 'insert into deliveries%'";

    try (Connection database = cp.database().connect();
        Statement statement = database.createStatement()) {
      database.setAutoCommit(false);
      statement.execute("lock table deliveries in share mode");
      CompletableFuture<?> put =
          CompletableFuture.runAsync(
              () -> replica.withTokens(acme.owner().session()).body("new").put(object));
      await().atMost(PATIENCE).until(() -> cp.database().count(blockedInsert) == 1);
      replica.kill();
      cp.database().run("select pg_terminate_backend(pid, 5000) from " + blockedInsert);
      assertThat(put).failsWithin(PATIENCE);
    }
    assertThat(acme.asOwner().get(object).asString()).isEqualTo("new");
    assertThat(calls()).isEmpty();
    cp.database().run("update change_intents set until = now()"); // Spares the wait for its lease.

    awaitEvents("ObjectCreated:Put o");
  }

  private static void subscribe(Account account, String bucket, String url) {
    NotificationConfiguration rules =
        NotificationConfiguration.builder()
            .topicConfigurations(rule -> rule.topicArn(url).eventsWithStrings("s3:ObjectCreated:*"))
            .build();
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      s3.putBucketNotificationConfiguration(
          it -> it.bucket(bucket).notificationConfiguration(rules));
    }
  }

  private static void aws(S3Door door, String rules) {
    ProcessBuilder aws =
        new ProcessBuilder(
            Needs.program("/usr/bin/aws"),
            "--endpoint-url=" + cp.url(),
            "--ca-bundle=" + Testbed.ca(),
            "s3api",
            "put-bucket-notification-configuration",
            "--bucket=docs",
            "--notification-configuration=" + rules);
    aws.environment()
        .putAll(
            Map.of(
                "AWS_EC2_METADATA_DISABLED", "true",
                "AWS_DEFAULT_REGION", "us-east-1",
                "AWS_ACCESS_KEY_ID", door.credentials().accessKeyId(),
                "AWS_SECRET_ACCESS_KEY", door.credentials().secretAccessKey(),
                "AWS_SESSION_TOKEN", door.credentials().sessionToken()));
    Finished.run(aws, "").succeeded();
  }

  private List<Stub.Seen> calls() {
    return webhook.seen().stream().filter(call -> call.target().equals(path)).toList();
  }

  private void awaitEvents(String... expected) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> assertThat(calls()).map(EventsIT::summary).containsExactlyInAnyOrder(expected));
  }

  private static String summary(Stub.Seen call) {
    JsonNode event = Json.parse(call.body()).at("/Records/0");
    return event.path("eventName").asText() + " " + event.at("/s3/object/key").asText();
  }

  /** Checks the token as a receiver would, with a JOSE library and the CP's published keys. */
  private JwtClaims claimsOf(Stub.Seen call) throws Exception {
    JsonWebKeySet keys = new JsonWebKeySet(cp.http().get("/.well-known/jwks.json").asString());
    return new JwtConsumerBuilder()
        .setVerificationKeyResolver(new JwksVerificationKeyResolver(keys.getJsonWebKeys()))
        .setExpectedIssuer(cp.url())
        .setExpectedAudience(webhook.url() + path)
        .setExpectedType(true, "countersign-event+jwt")
        .setRequireExpirationTime()
        .build()
        .processToClaims(call.headers().getFirst("Authorization").substring("Bearer ".length()));
  }
}
