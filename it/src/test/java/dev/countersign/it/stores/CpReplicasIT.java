package dev.countersign.it.stores;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.doors.RacingWriters;
import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Relay;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two CPs and two ACPs, each pair started at once on one new database. */
@FullSuite
class CpReplicasIT {
  /** The promise is a second; a change must show in the first request after it. */
  private static final Duration PROMISE = Duration.ofSeconds(1);

  private static Cp first;
  private static Cp second;
  private static Acp acp;
  private static Acp otherAcp;
  private static Relay secondsDatabase;
  private static Account account;
  private static AcpUser user;

  private final String within = "/" + Testbed.unique("c");
  private final String object = account.put(within + "/o", "data");
  private final Policy policy = acp.newPolicy(user.atLevel(1));

  @BeforeAll
  static void start() {
    first =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .with(Backend.swift().settings("MAIN", "acme"))
            .with(Backend.minio().settings("MINIO", "minio"));
    second = Cp.create().without("COUNTERSIGN_DATA_DIR").replicaOf(first);
    secondsDatabase = second.databaseRelay();
    acp = Acp.create();
    otherAcp = Acp.create().replicaOf(acp);
    List<Server<?>> all = List.of(first, second, acp, otherAcp);
    all.forEach(Server::launch);
    all.forEach(Server::start);
    account = first.newAccount("acme");
    user = acp.newUser();
  }

  @AfterAll
  static void stop() {
    Stream.of(first, second, acp, otherAcp).forEach(Server::close);
  }

  @BeforeEach
  void guard() {
    account.guard(within, policy.allows("read", 1));
  }

  @Test
  void eachMigrationRanOnce() {
    for (Server<?> server : List.of(first, acp)) {
      assertThat(server.database().run("select version from flyway_schema_history where success"))
          .contains("1")
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void eachMessageMayGoToAnotherReplica() {
    Challenge challenge = first.challenge(policy, "read", object);
    Grant grant =
        new AcpUser(otherAcp, user.name(), user.password()).grant(challenge, second.key());

    assertThat(second.withGrant(grant).get(object).asString()).isEqualTo("data");
    assertThat(first.withTokens(challenge.token()).get(object).asString()).isEqualTo("data");
  }

  @Test
  void whatIsRevokedAtOneIsRefusedAtTheOther() throws InterruptedException {
    String dropped = cachedAtSecond();
    String outranked = cachedAtSecond();
    CpUser leaver = first.newUser("acme", Testbed.unique("owner"), true);
    second.withTokens(leaver.session()).get(object).then().statusCode(200);

    first.withTokens(dropped).delete("/tokens/self").then().statusCode(204);
    first
        .asOperator()
        .delete("/admin/accounts/acme/users/" + leaver.login().substring("acme:".length()))
        .then()
        .statusCode(204);
    account.guard(within + "/o", policy.allows("read", 2));
    Thread.sleep(PROMISE.toMillis());

    second.withTokens(dropped).get(object).then().statusCode(401);
    second.withTokens(leaver.session()).get(object).then().statusCode(401);
    second.withTokens(outranked).get(object).then().statusCode(403);
  }

  @Test
  void aReplicaThatHearsNoNotificationsServesNothingStale() throws InterruptedException {
    String token = cachedAtSecond();
    secondsDatabase.deafen("listen countersign_changes");
    account.guard(within, policy.allows("read", 2));
    Thread.sleep(PROMISE.toMillis());
    second.withTokens(token).get(object).then().statusCode(403);

    account.guard(within, policy.allows("read", 3));
    account.guard(within, policy.allows("read", 1));
    awaitCacheHit(token);
    assertThat(second.log()).contains("Lost the database's notifications");
  }

  @ParameterizedTest
  @ValueSource(strings = {"swift", "minio"})
  void sixteenWritersThatRaceAtBothWithIfMatchLoseNoUpdate(String store) {
    Account atFirst = store.equals("swift") ? account : first.newAccount(store);
    Account atSecond = new Account(second, atFirst.name(), atFirst.owner());
    String bucket = Testbed.unique("b");
    atFirst.container(bucket);
    RacingWriters.assertNoUpdateIsLost(bucket, S3Door.ofOwner(atFirst), S3Door.ofOwner(atSecond));
  }

  @Test
  void killingAReplicaUnderLoadLosesNoAcknowledgedWrite() {
    Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    CompletableFuture<?> writers =
        Crowd.start(
            4,
            writer -> {
              try (Owner raw = new Owner(new Account(second, "acme", account.owner()))) {
                for (int i = 0; ; i++) {
                  String path = within + "/" + writer + "-" + i;
                  raw.store(path, Texts.of(path, 70_000));
                  acknowledged.add(path);
                }
              } catch (IllegalStateException killed) {
                assertThat(killed).hasCauseInstanceOf(IOException.class);
              }
            });
    await().atMost(Duration.ofMinutes(1)).until(() -> acknowledged.size() >= 40);
    second.kill();
    writers.join();

    try (Owner raw = new Owner(account)) {
      assertThat(acknowledged).allMatch(path -> raw.read(path).equals(Texts.of(path, 70_000)));
    } finally {
      second.start();
    }
  }

  private String cachedAtSecond() {
    String token = first.token(user, policy, "read", object);
    awaitCacheHit(token);
    return token;
  }

  private void awaitCacheHit(String token) {
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              List<String> before = hits();
              second.withTokens(token).get(object).then().statusCode(200);
              return Collections.disjoint(before, hits());
            });
  }

  private static List<String> hits() {
    return second
        .management()
        .accept("text/plain")
        .get("/metrics")
        .asString()
        .lines()
        .filter(line -> line.matches(".*cache=\"(guards|tokens)\",result=\"hit.*"))
        .toList();
  }
}
