package dev.countersign.it.cp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.startsWith;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import io.restassured.response.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccountsIT {
  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String users = "/admin/accounts/" + account.name() + "/users";

  @Test
  void signingInGivesTheStorageUrl() {
    signIn(account.owner().login(), account.owner().key())
        .then()
        .statusCode(200)
        .header("X-Storage-Url", cp.url() + account.path(""));
  }

  @Test
  void aWrongKeyAndAnUnknownUserGetTheSameAnswer() {
    Response wrong = signIn(account.owner().login(), "not the key");
    Response unknown = signIn(account.name() + ":nobody", "not the key");

    assertThat(wrong.statusCode()).isEqualTo(unknown.statusCode()).isEqualTo(401);
    assertThat(wrong.asString()).isEqualTo(unknown.asString());
  }

  @Test
  void guessingIsThrottledWithoutLockingTheOwnerOut() {
    String user = "X-Auth-User: " + account.owner().login();
    List<Integer> statuses = new ArrayList<>();
    try (RawHttp stranger = RawHttp.connect(cp.url(), "127.0.0.77")) {
      while (statuses.size() < 30 && !statuses.contains(429)) {
        statuses.add(stranger.head("GET /auth/v1.0", user, "X-Auth-Key: a guess").read().status());
      }
    }

    assertThat(statuses).startsWith(401).endsWith(429);
    signIn(account.owner().login(), account.owner().key()).then().statusCode(200);
  }

  @Test
  void anOwnerIsNobodyInAnotherAccountAndABilledUserNobodyAnywhere() {
    String object = account.put("/c/o", "mine");

    cp.newAccount().asOwner().get(object).then().statusCode(403);
    cp.withTokens(account.newBilledUser().session()).get(object).then().statusCode(403);
    cp.http().get(object).then().statusCode(401).header("WWW-Authenticate", startsWith("Swift"));
  }

  @Test
  void aNewKeyEndsSessionsAndKeepsTheRole() {
    account.asOwner().head(account.path("")).then().statusCode(204);

    Http.json(cp.asOperator(), Map.of("key", "a new key é"))
        .put(users + "/owner")
        .then()
        .statusCode(200)
        .body("owner", equalTo(true));

    account.asOwner().head(account.path("")).then().statusCode(401);
    try (RawHttp raw = cp.raw()) {
      String key = new String("a new key é".getBytes(UTF_8), ISO_8859_1);
      assertThat(
              raw.head(
                      "GET /auth/v1.0",
                      "X-Auth-User: " + account.owner().login(),
                      "X-Auth-Key: " + key)
                  .read()
                  .status())
          .isEqualTo(200);
    }
  }

  @Test
  void aDemotedOwnerLosesItsRightsAtOnce() {
    account.asOwner().head(account.path("")).then().statusCode(204);
    Http.json(cp.asOperator(), Map.of("owner", false)).put(users + "/owner").then().statusCode(200);
    account.asOwner().head(account.path("")).then().statusCode(403);
  }

  @Test
  void aUserMadeAgainInheritsNoSession() {
    account.asOwner().head(account.path("")).then().statusCode(204);
    cp.asOperator().delete(users + "/owner").then().statusCode(204);
    cp.newUser(account.name(), "owner", true);
    account.asOwner().head(account.path("")).then().statusCode(401);
  }

  @Test
  void aSessionCanBeEnded() {
    account.asOwner().delete("/tokens/self").then().statusCode(204);
    account.asOwner().head(account.path("")).then().statusCode(401);
  }

  @Test
  void requestsAndBytesAreCountedForEachUser() {
    String object = account.put("/c/o", "0123456789");
    Consumer reader = Consumer.of(account, "/c", "read");
    CpUser billed = cp.newUser(account.name(), "billed", false);
    String token = cp.token(reader.user(), reader.policy(), "read", object, billed.session());

    cp.withTokens(token, billed.session()).get(object).then().statusCode(200);
    cp.withTokens(token, billed.session())
        .header("Range", "bytes=0-3")
        .get(object)
        .then()
        .statusCode(206);

    await()
        .untilAsserted(
            () ->
                cp.asOperator()
                    .get(users)
                    .then()
                    .body("users.name", contains("billed", "owner"))
                    .body("users.requests", contains(2, 2))
                    .body("users.bytes_in", contains(0, 10))
                    .body("users.bytes_out", contains(14, 0)));
  }

  @Test
  void usersAreListedInPages() {
    cp.newUser(account.name(), "a", false);
    cp.newUser(account.name(), "z", false);

    cp.asOperator()
        .get(users + "?limit=2")
        .then()
        .body("users.name", contains("a", "owner"))
        .body("next", equalTo("owner"));
    cp.asOperator()
        .get(users + "?limit=2&marker=owner")
        .then()
        .body("users.name", contains("z"))
        .body("next", nullValue());
    cp.asOperator()
        .get("/admin/accounts?limit=1000")
        .then()
        .body("accounts.name", hasItem(account.name()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      u    | {}                                    | needs the member "key"
      u    | {"key": "short"}                      | key must have from 8
      u    | {"key": "long enough "}               | travels in a header
      u    | {"key": "long enough", "admin": true} | unknown member "admin"
      u    | {"key": "long enough", "owner": "no"} | owner must be true or false
      u    | {"key":                               | malformed JSON
      u:v  | {"key": "long enough"}                | name has at most 256
      u%00 | {"key": "long enough"}                | name has at most 256
      u;v  | {"key": "long enough"}                | semicolon
      """)
  void aBadUserIsRefusedAndMakesNoAccount(String user, String body, String cause) {
    String fresh = "/admin/accounts/" + Testbed.unique("account");

    Http.json(cp.asOperator(), body)
        .put(fresh + "/users/" + user)
        .then()
        .statusCode(400)
        .body("detail", containsString(cause));

    cp.asOperator().get(fresh).then().statusCode(404);
  }

  private Response signIn(String login, String key) {
    return cp.http().header("X-Auth-User", login).header("X-Auth-Key", key).get("/auth/v1.0");
  }
}
