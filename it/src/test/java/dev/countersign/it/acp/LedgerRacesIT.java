package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.userPath;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Json;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One replica signs a grant while another makes a change that ends it. */
@FullSuite
class LedgerRacesIT {
  private static Acp signing;
  private static Acp changing;

  private final AcpUser user = signing.newUser("staff", "guests");
  private final JsonNode key =
      Json.parse(
          Http.json(user.http(), Map.of("name", "a"))
              .post(userPath(user.name()) + "/keys")
              .asString());
  private final Policy policy = signing.newPolicy(admitting("staff", "guests"));
  private final HeldGrant grant = new HeldGrant(policy, Testbed.unique("token"), Calls.CP);

  enum Change {
    DISABLE_USER(401),
    TAKE_GROUPS(403),
    REVOKE_KEY(401),
    EDIT_POLICY(403),
    DELETE_POLICY(403);

    final int refusal;

    Change(int refusal) {
      this.refusal = refusal;
    }
  }

  @BeforeAll
  static void start() {
    signing = Acp.create().start();
    changing = Acp.create().replicaOf(signing).start();
    signing.admin().session();
    Stop.install(signing);
  }

  @AfterAll
  static void stop() {
    changing.close();
    signing.close();
  }

  @ParameterizedTest
  @EnumSource
  void aGrantThatWasDecidedBeforeAChangeCommittedIsRefused(Change change) throws SQLException {
    CompletableFuture<Response> answer;
    try (Stop stop = new Stop(signing, Stop.Point.GRANT_DECIDED)) {
      answer = meanwhile(this::ask);
      stop.awaitWaiting(1);
      succeeds(make(change));
    }

    assertRefused(answer.join(), change);
  }

  @ParameterizedTest
  @EnumSource
  void aGrantThatComesAfterAChangesReviewWaitsAndIsRefused(Change change) throws SQLException {
    AcpUser other = signing.newUser("staff");
    Policy othersPolicy = signing.newPolicy(admitting("staff"));
    CompletableFuture<Response> changed;
    CompletableFuture<Response> answer;
    try (Stop stop = new Stop(signing, Stop.Point.CHANGE_WRITTEN)) {
      changed = meanwhile(() -> make(change));
      stop.awaitWaiting(1);
      long before = Stop.attempts(signing);
      answer = meanwhile(this::ask);
      await().until(() -> Stop.attempts(signing) > before);

      assertThat(Calls.levelOf(other, othersPolicy)).as("others do not wait").isOne();
    }

    succeeds(changed.join());
    assertRefused(answer.join(), change);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeWaitsForAGrantThatIsCommittingAndRecallsIt(Change change) throws SQLException {
    CompletableFuture<Response> answer;
    CompletableFuture<Response> changed;
    try (Stop stop = new Stop(signing, Stop.Point.GRANT_WRITTEN)) {
      answer = meanwhile(this::ask);
      stop.awaitWaiting(1);
      changed = meanwhile(() -> make(change));
      await().until(() -> changed.isDone() || stop.waiting() == 2);
    }

    succeeds(answer.join());
    succeeds(changed.join());
    assertThat(grant.isRecalled()).isTrue();
  }

  @Test
  void aGrantThatHarmlessChangesOvertakeIsDecidedAgain() throws SQLException {
    CompletableFuture<Response> answer;
    try (Stop stop = new Stop(signing, Stop.Point.GRANT_DECIDED)) {
      answer = meanwhile(this::ask);
      stop.awaitWaiting(1);
      succeeds(putUser(Map.of("groups", List.of("guests"))));
      succeeds(putPolicy(Map.of("groups", List.of("guests"), "level", 2)));
    }

    assertThat(answer.join().<Integer>path("level")).isEqualTo(2);
    assertThat(auditedGrants()).containsExactly("allowed");
  }

  @Test
  void twoChangesThatEndAGrantOnlyTogetherRecallIt() throws SQLException {
    succeeds(ask());
    CompletableFuture<Response> ofUser;
    CompletableFuture<Response> ofPolicy;
    try (Stop stop = new Stop(signing, Stop.Point.CHANGE_WRITTEN)) {
      ofUser = meanwhile(() -> putUser(Map.of("groups", List.of("guests"))));
      stop.awaitWaiting(1);
      ofPolicy = meanwhile(() -> putPolicy(admitting("staff")));
      stop.awaitWaiting(2);
    }

    succeeds(ofUser.join());
    succeeds(ofPolicy.join());
    assertThat(grant.isRecalled()).isTrue();
  }

  @Test
  void aChangeThatDoesNotCommitRecallsNothing() throws SQLException {
    succeeds(ask());
    try (Stop stop = new Stop(signing, Stop.Point.CHANGE_WRITTEN)) {
      CompletableFuture<Response> changed = meanwhile(() -> make(Change.EDIT_POLICY));
      stop.awaitWaiting(1);
      signing
          .database()
          .run(
              """
              SELECT pg_cancel_backend(pid) FROM pg_stat_activity
              WHERE datname = current_database() AND wait_event_type = 'Lock'""");
      changed.join().then().statusCode(503);
    }
    assertThat(grant.isRecalled()).isFalse();

    // This edit has the revision of the one that failed, whose rules must not have been kept.
    succeeds(putPolicy(admitting("staff")));
    assertThat(grant.isRecalled()).isFalse();
  }

  @Test
  void aReviewThatRunsOutOfTimeRecallsWhatItHasNotDecided() throws SQLException {
    succeeds(ask());
    CompletableFuture<Response> changed;
    try (Stop stop = new Stop(signing, Stop.Point.REVIEW_BEGUN)) {
      changed = meanwhile(() -> putPolicy(admitting("staff")));
      await().until(() -> stop.hasHeldUp("%json_agg(page)%", Duration.ofSeconds(10)));
    }

    succeeds(changed.join());
    assertThat(grant.isRecalled()).as("though the policy still admits its user").isTrue();
  }

  private Response ask() {
    return grant.askFor(signing.withSession(key.required("key").asText()));
  }

  private Response make(Change change) {
    return switch (change) {
      case DISABLE_USER -> putUser(Map.of("disabled", true));
      case TAKE_GROUPS -> putUser(Map.of("groups", List.of()));
      case REVOKE_KEY ->
          admin().delete(userPath(user.name()) + "/keys/" + key.required("id").asText());
      case EDIT_POLICY -> putPolicy(signing.admin().atLevel(1));
      case DELETE_POLICY -> admin().delete(policy.path());
    };
  }

  private Response putUser(Map<String, ?> members) {
    return Http.json(admin(), members).put(userPath(user.name()));
  }

  private Response putPolicy(Map<String, ?> rule) {
    return Http.json(admin(), Map.of("rules", List.of(rule))).put(policy.path());
  }

  private void assertRefused(Response answer, Change change) {
    assertThat(answer.statusCode()).isEqualTo(change.refusal);
    assertThat(auditedGrants()).doesNotContain("allowed");
  }

  private List<String> auditedGrants() {
    return signing
        .database()
        .run("SELECT outcome FROM audit WHERE event = 'grant' AND actor = ?", user.name());
  }

  private static RequestSpecification admin() {
    return changing.withSession(signing.admin().session());
  }

  private static Map<String, Object> admitting(String... groups) {
    return Map.of("groups", List.of(groups), "level", 1);
  }

  private static void succeeds(Response answer) {
    assertThat(answer.statusCode()).as(answer.asString()).isIn(200, 204);
  }

  private static CompletableFuture<Response> meanwhile(Supplier<Response> call) {
    return CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
  }
}
