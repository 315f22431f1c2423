package dev.countersign.it.stores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stub;
import io.restassured.response.Response;
import java.net.URI;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The real Keystone, which locks a user after three refusals, and a Swift with short listings. */
@FullSuite
class KeystoneIT {
  private static final Stub V1 = new Stub();
  private static Keystone user;
  private static Keystone mistyped;
  private static Cp cp;
  private static Account account;

  @BeforeAll
  static void start() {
    String url = "swift:" + Keystone.url();
    user = Keystone.newUser();
    mistyped = Keystone.newUser();
    V1.answer(request -> Stub.Answer.of(401, ""));
    Backend byPassword = new Backend(url, user.user(), user.password());
    cp =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .with(byPassword.settings("PASSWORD", "password"))
            .with("COUNTERSIGN_STORE_PASSWORD_PROJECT", user.project())
            .with("COUNTERSIGN_STORE_PASSWORD_REGION", "one")
            .with(byPassword.settings("NOWHERE", "nowhere"))
            .with("COUNTERSIGN_STORE_NOWHERE_PROJECT", user.project())
            .with("COUNTERSIGN_STORE_NOWHERE_INTERFACE", "internal")
            .with(
                new Backend(url + "/", user.credentialId(), user.credentialSecret())
                    .settings("APP", "app"))
            .with("COUNTERSIGN_STORE_APP_AUTH", "application-credential")
            .with(new Backend(url, mistyped.user(), "mistyped-password").settings("WRONG", "wrong"))
            .with("COUNTERSIGN_STORE_WRONG_PROJECT", mistyped.project())
            .with(
                new Backend("swift:" + V1.url() + "/auth", "user", "mistyped-password")
                    .settings("V1", "v1"))
            .start();
    account = cp.newAccount("password");
  }

  @AfterAll
  static void stop() {
    cp.close();
    V1.close();
    assertThat(cp.log())
        .doesNotContain(user.password(), user.credentialSecret(), "mistyped-password", "gAAAA");
  }

  @Test
  void aPasswordAndAnApplicationCredentialOpenTheProjectsAccount() {
    account.put("/shared/o", "text");
    Account other = cp.newAccount("app");
    assertThat(other.asOwner().get(other.path("/shared/o")).asString()).isEqualTo("text");
    assertThat(getInSwift("/shared/o").asString()).isEqualTo("text");
  }

  @Test
  void anEndpointThatTheCatalogueLacksIsNamedInTheLog() {
    Account nowhere = cp.newAccount("nowhere");
    nowhere.asOwner().head(nowhere.path("")).then().statusCode(502);
    assertThat(cp.log()).contains("no object-store for this region and interface");
  }

  @Test
  void aRefusedPasswordIsNotTriedByEachProbeOrRequest() {
    List<Account> refused = List.of(cp.newAccount("wrong"), cp.newAccount("v1"));
    for (int i = 0; i < 5; i++) {
      cp.management().get("/health/ready");
      refused.forEach(one -> one.asOwner().get(one.path("/c/o")).then().statusCode(502));
    }
    mistyped.signIn().then().statusCode(201);
    assertThat(V1.seen()).hasSizeBetween(1, 2);
    assertThat(cp.log()).contains("check COUNTERSIGN_STORE_WRONG_USER");
  }

  @Test
  void aListingIsLongerThanSwiftsOwnLimit() {
    String container = account.container("long");
    List<String> names = IntStream.range(0, 120).mapToObj("o%03d"::formatted).toList();
    try (Owner raw = new Owner(account)) {
      names.forEach(name -> raw.store("/long/" + name, ""));
    }
    getInSwift("/long?limit=101").then().statusCode(412);

    assertThat(account.asOwner().get(container + "?format=plain").asString().lines())
        .isEqualTo(names);
    assertThat(
            account
                .asOwner()
                .get(container + "?format=plain&reverse=on&limit=110")
                .asString()
                .lines())
        .hasSize(110)
        .startsWith("o119")
        .endsWith("o010");
    assertThat(account.asOwner().get(account.path("?format=plain")).asString().lines())
        .contains("long");
  }

  private static Response getInSwift(String within) {
    Response session = user.signIn();
    String url = Keystone.storageUrl(session);
    return Keystone.at(url)
        .header("X-Auth-Token", Keystone.token(session))
        .get(URI.create(url).getPath() + within);
  }
}
