package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.RawHttp.Answer;
import dev.countersign.it.support.Relay;
import dev.countersign.protocol.Grant;
import io.restassured.response.Response;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** One CP, never restarted, whose connections to its database are cut and mended. */
@FullSuite
class OutageIT {
  private static Cp cp;
  private static Relay database;

  private final Account account = cp.newAccount();

  @BeforeAll
  static void start() {
    cp = Cp.create().with("COUNTERSIGN_SWEEP_SECONDS", 1).with("COUNTERSIGN_CHALLENGE_SECONDS", 60);
    database = cp.databaseRelay();
    cp.start();
  }

  @AfterAll
  static void stop() {
    cp.close();
  }

  @AfterEach
  void mend() {
    database.mend();
    await().until(() -> account.asOwner().head(account.path("")).statusCode() == 204);
  }

  @Test
  void everyKindOfRouteGives503AndNothingChanges() {
    String object = account.put("/c/o", "text");
    String container = account.path("/c");
    String admin = "/admin/accounts/" + account.name();
    Map<String, Response> answers = new LinkedHashMap<>();

    database.cut();
    for (String method : List.of("GET", "HEAD", "PUT", "POST", "DELETE")) {
      answers.put(method + " object", account.asOwner().request(method, object));
      answers.put(method + " container", account.asOwner().request(method, container));
    }
    for (String method : List.of("COPY", "MOVE")) {
      answers.put(method, account.asOwner().header("Destination", "/c/p").request(method, object));
    }
    answers.put("GET account", account.asOwner().get(account.path("")));
    answers.put("POST account", account.asOwner().post(account.path("")));
    answers.put(
        "bulk delete",
        account
            .asOwner()
            .contentType("text/plain")
            .body("/c/o")
            .post(account.path("?bulk-delete")));
    answers.put("GET guard", account.asOwner().get(account.guardPath("/c")));
    answers.put("DELETE guard", account.asOwner().delete(account.guardPath("/c")));
    answers.put("list guards", account.asOwner().get(account.guardPath("?list")));
    answers.put("POST tokens", cp.askForTokens("read", object));
    answers.put("sign out", account.asOwner().delete("/tokens/self"));
    answers.put(
        "sign in",
        cp.http()
            .headers("X-Auth-User", account.owner().login(), "X-Auth-Key", account.owner().key())
            .get("/auth/v1.0"));
    answers.put("list users", cp.asOperator().get(admin + "/users"));
    answers.put("set quota", Http.json(cp.asOperator(), Map.of("quota_bytes", 1)).put(admin));
    answers.put("scrub", cp.asOperator().post("/admin/scrub"));

    SoftAssertions.assertSoftly(
        softly ->
            answers.forEach(
                (route, answer) ->
                    softly.assertThat(answer.statusCode()).as(route).isEqualTo(503)));
    assertThat(answers.get("GET object").asString()).contains("the database is not available");
    mend();
    assertThat(account.asOwner().get(object).asString()).isEqualTo("text");
    assertThat(account.asOwner().get(container).asString()).isEqualTo("o\n");
    account.put("/c/o", "more text");
  }

  @Test
  void nobodyIsLetInWhoseRightCannotBeLookedUp() {
    AcpUser user = Acp.shared().newUser();
    Policy policy = Acp.shared().newPolicy(user.atLevel(1));
    String object = account.put("/c/o", "secret");
    account.guard("/c", policy.allows("read", 1));
    String revoked = cp.token(user, policy, "read", object);
    String valid = cp.token(user, policy, "read", object);
    // From here on the CP could serve the object from memory.
    assertThat(cp.withTokens(revoked).get(object).asString()).isEqualTo("secret");
    cp.withTokens(revoked).delete("/tokens/self").then().statusCode(204);
    Grant unused = cp.grant(user, policy, "read", object);
    CpUser signedOut = cp.newUser(account.name(), "former", true);
    cp.withTokens(signedOut.session()).delete("/tokens/self").then().statusCode(204);

    database.cut();
    cp.http().get(object).then().statusCode(503);
    cp.withTokens(revoked).get(object).then().statusCode(503);
    cp.withTokens(unused.m2().token()).get(object).then().statusCode(503);
    cp.withGrant(unused).get(object).then().statusCode(503);
    cp.withTokens(signedOut.session()).get(object).then().statusCode(503);

    mend();
    cp.withTokens(revoked).get(object).then().statusCode(401);
    cp.withGrant(unused).get(object).then().statusCode(200);
    cp.withTokens(valid).get(object).then().statusCode(200);
  }

  @Test
  void aCommitWhoseAnswerIsLostGives503AndLeavesAWholeObject() throws SQLException {
    String path = account.put("/c/unheard", "old");
    assertThat(account.asOwner().get(path).asString()).isEqualTo("old");

    try (HeldTransaction held = HeldTransaction.locking(cp, "unheard")) {
      CompletableFuture<Answer> put =
          Crowd.inBackground(account, it -> it.put("/c/unheard", "new"));
      held.awaitWaiting(1);
      database.cut();
      assertThat(put.join().status()).isEqualTo(503);
    }
    new DataFolder(cp).awaitCommit("unheard", "new");

    mend();
    assertThat(account.asOwner().get(path).asString()).isEqualTo("new");
  }

  @Test
  void aDatabaseThatEndsItsSessionsMidCommitGives503AndTheLockIsTakenAgain() throws SQLException {
    String path = account.put("/c/ended", "old");
    String storeLock =
        "pg_locks where locktype = 'advisory' and classid = 'local_store'::regclass and database = (select oid from pg_database where datname = current_database())";
    await().until(() -> cp.database().count(storeLock) == 1);

    try (HeldTransaction held = HeldTransaction.locking(cp, "ended")) {
      CompletableFuture<Answer> put = Crowd.inBackground(account, it -> it.put("/c/ended", "new"));
      held.awaitWaiting(1);
      held.run(
          "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = ? and pid <> pg_backend_pid()",
          cp.setting("COUNTERSIGN_DB_USER"));
      assertThat(put.join().status()).isEqualTo(503);
    }

    mend();
    assertThat(account.asOwner().get(path).asString()).isEqualTo("old");
    await().until(() -> cp.database().count(storeLock) == 1);
  }

  @Test
  void anUploadThatSpansAnOutageSucceeds() {
    account.container("c");
    try (Owner owner = new Owner(account)) {
      RawHttp upload = owner.begin("PUT", "/c/o", "Content-Length: 6", "Expect: 100-continue");
      assertThat(upload.read().status()).isEqualTo(100);
      database.cut();
      upload.send("abc");
      account.asOwner().head(account.path("")).then().statusCode(503);
      mend();

      assertThat(upload.send("def").read().status()).isEqualTo(201);
      assertThat(owner.read("/c/o")).isEqualTo("abcdef");
    }
  }
}
