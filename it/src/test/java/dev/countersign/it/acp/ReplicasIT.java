package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.levelOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.OneTimeCodes;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Relay;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.Wire;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Two processes of one ACP. They reach their database through a relay; the second gives short
 * sessions.
 */
@FullSuite
class ReplicasIT {
  /** A bucket that is full again, and one that was written by a clock that ran a day ahead. */
  private static final String STALE_THROTTLES =
      """
      INSERT INTO sign_in_throttles
      VALUES ('stale', 1, now() - interval '1 day'), ('stale', 2, now() + interval '1 day')""";

  private static Acp first;
  private static Acp second;
  private static Relay toDatabase;

  @BeforeAll
  static void start() {
    first = Acp.create().withKey(SigningKey.generate(Algorithm.RS256));
    toDatabase = first.databaseRelay();
    first.with("COUNTERSIGN_SESSIONS_PER_USER", 2).launch();
    second = Acp.create().with("COUNTERSIGN_SESSION_SECONDS", 2);
    for (String name :
        List.of("URL", "DB_URL", "DB_USER", "DB_PASSWORD", "SIGNING_KEY", "SESSION_SECRET")) {
      second.with("COUNTERSIGN_" + name, first.setting("COUNTERSIGN_" + name));
    }
    first.start();
    first.database().run(STALE_THROTTLES);
    second.without("COUNTERSIGN_ADMIN_PASSWORD").start();
  }

  @AfterAll
  static void stop() {
    second.close();
    first.close();
  }

  @Test
  void anEditOrASignOutAtOneCountsAtOnceAtTheOther() throws VerificationException {
    AcpUser user = first.newUser();
    Policy policy = first.newPolicy(user.atLevel(1));
    assertThat(levelAtSecond(user, policy)).isEqualTo(1);

    policy.edit(user.atLevel(2));
    assertThat(levelAtSecond(user, policy)).isEqualTo(2);

    user.http().delete("/sessions/self").then().statusCode(204);
    ask(atSecond(user.session()), policy.path()).then().statusCode(401);
  }

  @Test
  void aProviderThatCreatesOneUserAtBothAtOnceGetsOne() {
    Scim scim = Scim.withKey(first, "local");
    String name = Testbed.unique("hire");

    List<Integer> statuses =
        Race.toWrite(
            first,
            "users",
            2,
            number ->
                Http.json(
                        number == 0 ? first.withSession(scim.token()) : atSecond(scim.token()),
                        Map.of("userName", number == 0 ? name : name.toUpperCase(Locale.ROOT)))
                    .post(scim.base() + "/Users")
                    .statusCode());

    assertThat(statuses).containsExactlyInAnyOrder(201, 409);
    assertThat(scim.find("/Users", "userName eq '%s'", name)).hasSize(1);
  }

  @Test
  void aLinkThatIsUsedAtBothAtOnceSetsOnePassword() {
    String name = first.newUser().name();
    String link =
        Http.json(first.admin().http(), Map.of())
            .post("/users/" + name + "/invitation")
            .path("link");

    List<Integer> statuses =
        Race.toWrite(
            first,
            "users",
            2,
            number ->
                Http.json(
                        number == 0 ? first.http() : toSecond(),
                        Map.of("link", link, "password", "password number " + number))
                    .post("/invitation-acceptances")
                    .statusCode());

    assertThat(statuses).containsExactlyInAnyOrder(200, 403);
    assertThat(Calls.signInStatus(first, name, "password number " + statuses.indexOf(200)))
        .isEqualTo(201);
  }

  @Test
  void aSessionEndsOnTimeHoweverOftenItIsRenewed() {
    AcpUser user = first.newUser();
    Response signIn =
        toSecond().auth().preemptive().basic(user.name(), user.password()).post("/sessions");
    assertThat(signIn.<Integer>path("expires_in")).isEqualTo(2);
    AtomicReference<String> newest = new AtomicReference<>(signIn.path("token"));

    await()
        .until(
            () -> {
              Response renewal = first.withSession(newest.get()).post("/sessions");
              if (renewal.statusCode() == 201) {
                newest.set(renewal.path("token"));
              }
              return renewal.statusCode() == 401;
            });
  }

  @Test
  void aSignInBeyondTheLimitEndsThatUsersOldestSession() {
    AcpUser user = first.newUser();
    List<String> sessions =
        Stream.generate(() -> new AcpUser(first, user.name(), user.password()).session())
            .limit(3)
            .toList();

    assertThat(sessions)
        .map(session -> first.withSession(session).get("/sessions/self").statusCode())
        .containsExactly(401, 200, 200);
    first.admin().http().get("/sessions/self").then().statusCode(200);
  }

  @Test
  void parallelGuessesAtBothShareOneAllowanceAndLeaveNoName() {
    String typed = Testbed.unique("typed");
    Instant start = Instant.now();

    List<Integer> statuses = signInAtBothAtOnce(typed, "a wrong guess");

    long earnedMeanwhile = Duration.between(start, Instant.now()).toSeconds() / 6;
    assertThat(statuses).containsOnly(401, 429);
    assertThat((long) Collections.frequency(statuses, 401)).isBetween(10L, 10 + earnedMeanwhile);
    assertThat(first.database().dump()).doesNotContain(typed, Secrets.sha256(typed));
    assertThat(first.database().run("SELECT allowance FROM sign_in_throttles"))
        .contains("ADDRESS_AND_NAME")
        .doesNotContain("stale");
  }

  @Test
  void parallelSignInsWithTheRightPasswordAreNotThrottled() {
    AcpUser user = first.newUser();

    assertThat(signInAtBothAtOnce(user.name(), user.password())).containsOnly(201);
  }

  @Test
  void wrongOneTimeCodesAtOneCountAtTheOther() {
    AcpUser user = first.newUser();
    String totp = Calls.userPath(user.name()) + "/totp";
    String secret = user.withPassword().post(totp).path("secret");
    long step = OneTimeCodes.presentStep();
    Http.json(user.withPassword(), Map.of("code", OneTimeCodes.code(secret, step)))
        .put(totp)
        .then()
        .statusCode(204);

    for (int i = 0; i < 5; i++) {
      assertProblem(
          user.withPassword().header(Wire.OTP_HEADER, "1").post("/sessions"), 401, "code is wrong");
    }

    Response withRightCode =
        toSecond()
            .auth()
            .preemptive()
            .basic(user.name(), user.password())
            .header(Wire.OTP_HEADER, OneTimeCodes.code(secret, step + 1))
            .post("/sessions");
    assertProblem(withRightCode, 429, "wrong one-time codes");
  }

  @Test
  void withNoDatabaseThereIsNoGrantAndNoWrongPassword() {
    AcpUser user = first.newUser();
    Policy policy = first.newPolicy(user.atLevel(1));
    assertThat(levelOf(user, policy)).isEqualTo(1);

    toDatabase.cut();
    try {
      assertProblem(ask(user, policy), 503, "database");
      assertProblem(user.withPassword().post("/sessions"), 503, "database");
    } finally {
      toDatabase.mend();
    }
    assertThat(levelOf(user, policy)).isEqualTo(1);
  }

  private static List<Integer> signInAtBothAtOnce(String name, String password) {
    String address = Calls.freshAddress();
    List<CompletableFuture<Integer>> requests =
        IntStream.range(0, 24)
            .mapToObj(i -> i % 2 == 0 ? first.url() : urlOfSecond())
            .map(
                url ->
                    CompletableFuture.supplyAsync(
                        () -> signInStatus(url, address, name, password),
                        task -> new Thread(task).start()))
            .toList();
    return requests.stream().map(CompletableFuture::join).toList();
  }

  private static int signInStatus(String url, String address, String name, String password) {
    try (RawHttp connection = RawHttp.connect(url, address)) {
      return connection.head("POST /sessions", Calls.basic(name, password)).read().status();
    }
  }

  private static int levelAtSecond(AcpUser user, Policy policy) throws VerificationException {
    String answer = ask(atSecond(user.session()), policy.path()).asString();
    return Grant.fromJson(JsonInput.parse(answer)).verify(List.of(first.key())).m2().level();
  }

  private static RequestSpecification atSecond(String session) {
    return toSecond().header("Authorization", "Bearer " + session);
  }

  private static RequestSpecification toSecond() {
    return Http.to(urlOfSecond());
  }

  /** Its public URL is the first's, as behind a load balancer. */
  private static String urlOfSecond() {
    return first.url().replace(":" + first.port(), ":" + second.port());
  }
}
