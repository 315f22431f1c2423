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
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Relay;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerificationException;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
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

  private static int levelAtSecond(AcpUser user, Policy policy) throws VerificationException {
    String answer = ask(atSecond(user.session()), policy.path()).asString();
    return Grant.fromJson(JsonInput.parse(answer)).verify(List.of(first.key())).m2().level();
  }

  private static RequestSpecification atSecond(String session) {
    return toSecond().header("Authorization", "Bearer " + session);
  }

  /** Its public URL is the first's, as behind a load balancer. */
  private static RequestSpecification toSecond() {
    return Http.to(first.url().replace(":" + first.port(), ":" + second.port()));
  }
}
