package dev.countersign.it.cp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GuardsIT {
  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final Policy policy = new Policy(Acp.shared(), null, "https://acp.example/policies/p");
  private final Guard guard = new Guard(Guard.Require.ALL, List.of(policy.allows("read", 2, 1)));

  @Test
  void aGuardIsSetReadReplacedAndRemoved() {
    String path = account.guardPath("/c/folder/");

    account.asOwner().get(path).then().statusCode(404);
    Http.json(account.asOwner(), guard.toJson()).put(path).then().statusCode(201);
    Http.json(account.asOwner(), guard.toJson()).put(path).then().statusCode(200);
    assertThat(Guard.fromJson(JsonInput.parse(account.asOwner().get(path).asString())))
        .isEqualTo(guard);
    account.asOwner().delete(path).then().statusCode(204);
    account.asOwner().delete(path).then().statusCode(404);
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "PUT", "DELETE"})
  void onlyTheOwnerReachesGuards(String method) {
    Consumer consumer = Consumer.of(account, "", "read list write delete manage");
    String path = account.guardPath("");

    Http.json(cp.http(), guard.toJson()).request(method, path).then().statusCode(401);
    for (RequestSpecification other :
        List.of(
            consumer.http(),
            cp.newAccount().asOwner(),
            cp.withTokens(account.newBilledUser().session()))) {
      Http.json(other, guard.toJson()).request(method, path).then().statusCode(403);
    }
    account.asOwner().get(path).then().body("rules[0].policy", equalTo(consumer.policy().uri()));
  }

  @Test
  void anAccountsGuardsAreListedInPagesAndNoOthers() {
    List.of("", "/c", "/c/a%20b", "/c/f/", "/d").forEach(within -> account.guard(within, guard));
    String longer = account.name() + "0";
    new Account(cp, longer, cp.newUser(longer, "owner", true)).guard("/other", guard);

    List<String> paths = new ArrayList<>();
    for (String marker = ""; marker != null; ) {
      Response page =
          account
              .asOwner()
              .get(account.guardPath("?list&limit=1&marker=" + PercentCoding.encode(marker)));
      paths.addAll(page.path("guards.path"));
      marker = page.path("next");
    }

    assertThat(paths).containsExactly("/", "/c", "/c/a b", "/c/f/", "/d");
  }

  @Test
  void aFoldersGuardCoversOnlyWhatLiesInIt() {
    List.of("/c/foo/x", "/c/foo/deep/x", "/c/foobar", "/c/foo")
        .forEach(name -> account.put(name, name));
    Consumer consumer = Consumer.of(account, "/c/foo/", "read list");

    consumer.http().get(account.path("/c/foo/deep/x")).then().statusCode(200);
    consumer.http().get(account.path("/c/foobar")).then().statusCode(403);
    consumer.http().get(account.path("/c/foo")).then().statusCode(403);
    consumer.http().get(account.path("/c?prefix=foo")).then().statusCode(403);
    consumer.http().get(account.path("/c?prefix=foo/&path=")).then().statusCode(403);
    consumer
        .http()
        .get(account.path("/c?prefix=foo/"))
        .then()
        .body(equalTo("foo/deep/x\nfoo/x\n"))
        .header("X-Container-Object-Count", nullValue());
  }

  @Test
  void eachOperationIsDecidedByTheNarrowestGuardThatNamesIt() {
    String object = account.put("/c/o", "text");
    Consumer consumer = Consumer.of(account, "", "read write");
    account.guard("/c/o", consumer.policy().allows("write"));

    consumer.http().get(object).then().statusCode(200);
    consumer.http().body("new").put(object).then().statusCode(403);
    consumer.http().body("new").put(object + "2").then().statusCode(201);
  }

  @Test
  void aGuardBelongsToItsNameWhateverHappensToTheData() {
    Consumer consumer = Consumer.of(account, "/c/o", "read");
    String object = account.put("/c/o", "first");
    account.asOwner().delete(object).then().statusCode(204);
    account.asOwner().delete(account.path("/c")).then().statusCode(204);
    consumer.http().get(object).then().statusCode(404);

    account.put("/c/o", "second");
    consumer.http().get(object).then().body(equalTo("second"));
  }

  @Test
  void aChangedGuardHoldsFromTheNextRequestOn() {
    String object = account.put("/c/o", "text");
    Consumer consumer = Consumer.of(account, "/c", "read");
    consumer.http().get(object).then().statusCode(200);

    account.guard("/c/o", consumer.policy().allows("read", 2));
    consumer.http().get(object).then().statusCode(403);
    account.asOwner().delete(account.guardPath("/c/o"));
    consumer.http().get(object).then().statusCode(200);
  }

  @Test
  void foldersAreGuardedDownToTheStatedDepth() {
    String deepest = "/c/" + "d/".repeat(32);
    String object = account.put(deepest + "d/d/o", "deep");

    Consumer.of(account, deepest, "read").http().get(object).then().statusCode(200);
    Http.json(account.asOwner(), guard.toJson())
        .put(account.guardPath(deepest + "d/"))
        .then()
        .statusCode(400)
        .body("detail", containsString("32"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "read":      | "raed":               | unknown member "raed"
      "all"        | "every"               | require must be
      [1,2]        | [256]                 | rules[0].allow.read[0]
      [1,2]        | null                  | must be a list
      "kty"        | "d":"AA","kty"        | is a private key
      https://     | ftp://                | rules[0].policy
      /policies/p  | /p\\"q                | rules[0].policy
      "require"    | "rules":[],"require"  | Duplicate
      """)
  void aBadGuardIsRefusedByNameAndChangesNothing(String good, String bad, String cause) {
    account.guard("/c", guard);
    String path = account.guardPath("/c");

    Http.json(account.asOwner(), guard.toJson().toString().replace(good, bad))
        .put(path)
        .then()
        .statusCode(400)
        .contentType("application/problem+json")
        .body("detail", containsString(cause));

    assertThat(account.asOwner().get(path).asString()).isEqualTo(guard.toJson().toString());
  }

  @Test
  void aGuardMayFillItsLimitButNotPassIt() {
    String json = guard.toJson().toString();
    String full = json + " ".repeat(128 * 1024 - json.length());

    Http.json(account.asOwner(), full).put(account.guardPath("/c")).then().statusCode(201);
    Http.json(account.asOwner(), full + " ").put(account.guardPath("/c")).then().statusCode(413);
    try (RawHttp raw = cp.raw()) {
      raw.head(
          "PUT " + account.guardPath("/c"),
          "X-Auth-Token: " + account.owner().session(),
          "Transfer-Encoding: chunked");
      assertThat(raw.send("20001\r\n" + full + " \r\n0\r\n\r\n").read().status()).isEqualTo(413);
    }
  }
}
