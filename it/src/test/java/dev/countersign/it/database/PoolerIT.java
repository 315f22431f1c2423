package dev.countersign.it.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.BareAcp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Relay;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Json;
import dev.countersign.stack.postgres.Database;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both services behind a real PgBouncer. */
@FullSuite
class PoolerIT {
  private static final String TRANSACTION = "pool_mode = transaction";
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @Test
  void inSessionModeAllWorksAndAStartOutwaitsASlowFirstConnection() throws Exception {
    try (PgBouncer pooler = new PgBouncer(Testbed.newDatabase(), "pool_mode = session");
        Cp cp = Cp.create().onDatabase(pooler.database())) {
      Relay relay = cp.databaseRelay();
      pooler.signal("STOP");
      cp.launch();
      await().atMost(PATIENCE).until(() -> !relay.received().isEmpty());
      // Longer than the five seconds that the JDBC pool and its driver allow by default.
      Thread.sleep(5500);
      pooler.signal("CONT");

      Reader reader = new Reader(cp.start(), Acp.shared());
      await().atMost(PATIENCE).until(() -> reader.status() == 200 && cacheHits(cp) > 0);
      cp.database().run("delete from guards");
      await().atMost(Duration.ofSeconds(30)).until(() -> reader.status() != 200);
    }
  }

  @Test
  void inTransactionModeBothServicesWorkAndTheCpCachesNothing() throws IOException {
    DavShare share = new DavShare();
    try (PgBouncer cps = new PgBouncer(Testbed.newDatabase(), TRANSACTION);
        PgBouncer acps =
            new PgBouncer(Testbed.newDatabase(), TRANSACTION, "default_pool_size = 3");
        Cp cp = withoutLocalStore(share).onDatabase(cps.database()).launch();
        Acp acp = Acp.create().onDatabase(acps.database()).recallingTo(cp.url()).start()) {
      Reader reader = new Reader(cp.start(), acp);
      List<Integer> statuses =
          IntStream.range(0, 24)
              .parallel()
              .mapToObj(i -> reader.statusWith(reader.newToken()))
              .toList();
      assertThat(statuses).containsOnly(200);
      acp.admin().http().get("/audit").then().statusCode(200);
      acp.admin().http().get("/users").then().statusCode(200);
      reader.account.asOwner().get(reader.account.path("/c")).then().statusCode(200);

      String listed = reader.newToken();
      BareAcp.of(reader.policy).recall(cp, listed);
      assertThat(List.of(reader.statusWith(listed), reader.status())).containsExactly(401, 200);
      BareAcp.of(reader.policy).recallAll(cp, 1);
      assertThat(reader.status()).isEqualTo(401);

      importsInvitesAndDismisses(acp, reader);

      String token = reader.newToken();
      assertThat(reader.statusWith(token)).isEqualTo(200);
      cp.database().run("delete from guards");
      assertThat(reader.statusWith(token)).isIn(401, 403);
      assertThat(cacheHits(cp)).isZero();
      assertThat(cp.log()).contains("pooler in transaction mode").doesNotContain("ERROR");
      assertThat(acp.log()).doesNotContain("ERROR");
    } finally {
      share.stop();
    }
  }

  @Test
  void inTransactionModeTheLocalStoreRefusesToStart() throws IOException {
    try (PgBouncer pooler = new PgBouncer(Testbed.newDatabase(), TRANSACTION);
        Cp cp = Cp.create().onDatabase(pooler.database())) {
      Finished start = cp.failToStart();

      assertThat(start.code()).isEqualTo(78);
      assertThat(start.out()).contains("COUNTERSIGN_DB_URL names a pooler in transaction mode");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"server_round_robin = 0", "server_round_robin = 1"})
  void checkFindsTransactionModeHoweverServersAreHandedOut(String order) throws IOException {
    try (PgBouncer pooler =
        new PgBouncer(Testbed.newDatabase(), TRANSACTION, order, "min_pool_size = 2")) {
      Finished check = Cp.create().onDatabase(pooler.database()).check();

      assertThat(check.code()).isEqualTo(1);
      assertThat(check.out()).contains("FAIL  local store: its lock cannot be held");
    }
  }

  @Test
  void aCpWhoseNoticesMoveBehindAPoolerStopsBelievingItsCaches() throws IOException {
    Database database = Testbed.newDatabase();
    try (PgBouncer pooler = new PgBouncer(database, TRANSACTION);
        Cp cp = Cp.create().onDatabase(database)) {
      Relay relay = cp.databaseRelay();
      Reader reader = new Reader(cp.start(), Acp.shared());
      await().atMost(PATIENCE).until(() -> reader.status() == 200 && cacheHits(cp) > 0);

      relay.retarget(pooler.database().port());
      cp.database()
          .run(
              "select pg_terminate_backend(pid) from pg_stat_activity where usename = user"
                  + " and query ~ '^(listen|notify) '");
      int before = relay.received().length();
      await().atMost(PATIENCE).until(() -> beatsAfterListening(relay, before) >= 3);

      assertThat(reader.status()).isEqualTo(200);
      cp.database().run("delete from guards");
      assertThat(reader.status()).isIn(401, 403);
    }
  }

  /** Each of these takes locks or changes settings, which must end with its transaction. */
  private static void importsInvitesAndDismisses(Acp acp, Reader reader) {
    byte[] csv = "name,groups\nhire,staff".getBytes(UTF_8);
    acp.admin().http().body(csv).post("/user-imports").then().statusCode(200);
    String link =
        Http.json(acp.admin().http(), Map.of()).post("/users/hire/invitation").path("link");
    Http.json(acp.http(), Map.of("link", link, "password", "a password of my own"))
        .post("/invitation-acceptances")
        .then()
        .statusCode(200);
    AcpUser hire = new AcpUser(acp, "hire", "a password of my own");
    reader.policy.edit(reader.user.atLevel(1), hire.atLevel(1));
    String token = reader.account.cp().token(hire, reader.policy, "read", reader.object);
    assertThat(reader.statusWith(token)).isEqualTo(200);

    String users = "/scim/local/v2/Users";
    String found = acp.admin().http().get(users + "?filter=userName%20eq%20%22hire%22").asString();
    String id = Json.parse(found).requiredAt("/Resources/0/id").asText();
    acp.admin().http().delete(users + "/" + id).then().statusCode(204);
    await().until(() -> reader.statusWith(token) == 401);
  }

  /** The relay's record is by connection, so those that were opened later come last. */
  private static int beatsAfterListening(Relay relay, int from) {
    String record = relay.received();
    int listen = record.lastIndexOf("listen countersign_changes");
    return listen < from ? 0 : record.substring(listen).split("notify ", -1).length - 1;
  }

  private static Cp withoutLocalStore(DavShare share) {
    return Cp.create()
        .without("COUNTERSIGN_DATA_DIR")
        .with(share.backend().settings("DAV", "acme"));
  }

  private static double cacheHits(Cp cp) {
    return cp.management()
        .accept("text/plain")
        .get("/metrics")
        .asString()
        .lines()
        .filter(line -> line.contains("cache=\"guards\",result=\"hit\""))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** A consumer with a token for one guarded object. */
  private static final class Reader {
    final Account account;
    private final AcpUser user;
    private final Policy policy;
    private final String object;
    private final String token;

    Reader(Cp cp, Acp acp) {
      account = cp.newAccount("acme");
      user = acp.newUser();
      policy = acp.newPolicy(user.atLevel(1));
      object = account.put("/c/o", "data");
      account.guard("/c", policy.allows("read", 1));
      token = newToken();
    }

    String newToken() {
      return account.cp().token(user, policy, "read", object);
    }

    int status() {
      return statusWith(token);
    }

    int statusWith(String held) {
      return account.cp().withTokens(held).get(object).statusCode();
    }
  }
}
