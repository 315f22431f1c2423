package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.AccessKey;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.BareAcp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Metrics;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Secrets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Keys that outlast their tokens and a seal secret, at two replicas. The first replica has the old
 * seal secret, and both know the other's.
 */
@FullSuite
class LongLivedKeysIT {
  private static final String OLD_SECRET = "the seal secret that is being retired";
  private static final String NEW_SECRET = "the seal secret that takes its place";
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static DavShare share;
  private static Cp first;
  private static Cp second;
  private static Account account;
  private static AccessKey early;
  private static List<String> sealOfEarly;

  private final BareAcp acp = BareAcp.create();
  private final String container = "/" + Testbed.unique("c");
  private final String file = account.put(container + "/o", "hello");

  @BeforeAll
  static void start() {
    share = new DavShare();
    first =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .with(share.backend().settings("DAV", "acme"))
            .with("COUNTERSIGN_MAX_LIFETIME_SECONDS", 5)
            .with("COUNTERSIGN_SWEEP_SECONDS", 1)
            .with("COUNTERSIGN_SEAL_SECRET", OLD_SECRET)
            .with("COUNTERSIGN_SECOND_SEAL_SECRET", NEW_SECRET);
    second =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .replicaOf(first)
            .with("COUNTERSIGN_SEAL_SECRET", NEW_SECRET)
            .with("COUNTERSIGN_SECOND_SEAL_SECRET", OLD_SECRET);
    account = first.start().newAccount("acme");
    early = AccessKey.ofOwner(account);
    sealOfEarly = sealOf(early);
    second.start();
  }

  @AfterAll
  static void stop() {
    Stream.of(first, second).forEach(Server::close);
    share.stop();
  }

  @Test
  void keysAreCarriedOverToTheNewSealSecret() {
    await().atMost(PATIENCE).until(() -> second.log().contains("No access key needs"));
    AccessKey late = AccessKey.ofOwner(new Account(second, account.name(), account.owner()));

    assertThat(sealOf(early)).isNotEqualTo(sealOfEarly).isEqualTo(sealOf(late));
    assertThat(List.of(status(first, early), status(second, early), status(first, late)))
        .containsOnly(200);
  }

  @Test
  void theCheckFindsKeysThatTheSettingsCannotOpen() {
    try (Cp forgetful =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .replicaOf(first)
            .with("COUNTERSIGN_SEAL_SECRET", "a seal secret that sealed none of the keys")
            .without("COUNTERSIGN_SECOND_SEAL_SECRET")) {
      assertThat(forgetful.check().out()).contains("made under another seal secret");
    }
  }

  @Test
  void aKeyOutlastsItsTokenAndStillEndsWithItAtBothReplicas() {
    account.guard(container, acp.allowsReading());
    Held recalled = held();
    Held dropped = held();
    Held deleted = held();
    Held last = held();
    String keyless = acp.token(first, file);
    await().atMost(PATIENCE).until(() -> !hasRow(keyless));
    first.withTokens(last.token()).get(file).then().statusCode(401);
    AccessKey.request(account, Map.of(), last.token()).then().statusCode(401);
    Stream.of(recalled, dropped, deleted, last).forEach(each -> awaitCached(each.key()));

    acp.recall(first, recalled.token());
    first.withTokens(dropped.token()).delete("/tokens/self").then().statusCode(204);
    first.withTokens(deleted.token()).delete(deleted.key().path()).then().statusCode(204);
    assertEnded(recalled, dropped, deleted);
    assertThat(status(second, last.key())).isEqualTo(200);
    await().atMost(PATIENCE).until(() -> !hasRow(deleted.token()));

    acp.recallAll(first, 1);
    assertEnded(last);
  }

  private record Held(String token, AccessKey key) {}

  private Held held() {
    String token = acp.token(first, file);
    return new Held(token, AccessKey.of(account, Map.of(), token));
  }

  /** Until the second replica serves the key with no look-up in the database. */
  private void awaitCached(AccessKey key) {
    await()
        .pollDelay(Duration.ZERO)
        .atMost(PATIENCE)
        .until(
            () -> {
              double before = missesAtSecond();
              assertThat(status(second, key)).isEqualTo(200);
              return missesAtSecond() == before;
            });
  }

  private static double missesAtSecond() {
    Metrics metrics = Metrics.of(second);
    return Stream.of("access_keys", "tokens", "guards", "users")
        .mapToDouble(
            cache -> metrics.sum("cache_lookups_total{cache=\"" + cache + "\",result=\"miss\""))
        .sum();
  }

  /** The promise is a second at another replica, and there is no second try. */
  private void assertEnded(Held... ended) {
    assertThat(ended).allMatch(each -> status(first, each.key()) == 401);
    await().pollDelay(Duration.ofSeconds(1)).atMost(PATIENCE).until(() -> true);
    assertThat(ended).allMatch(each -> status(second, each.key()) == 401);
  }

  private int status(Cp cp, AccessKey key) {
    return key.basic(cp).get(file.replace("/v1/", "/dav/")).statusCode();
  }

  private static boolean hasRow(String token) {
    return !first
        .database()
        .run("select hash from tokens where hash = ?", Secrets.sha256(token))
        .isEmpty();
  }

  private static List<String> sealOf(AccessKey key) {
    return first.database().run("select sealed_by from access_keys where id = ?", key.id());
  }
}
