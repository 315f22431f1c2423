package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.putUser;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.KeycloakRealm;
import dev.countersign.it.support.Policy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@FullSuite
class KeycloakIT {
  /** The recipe's client, which has groups in UserInfo alone. */
  private static final String THIN = "countersign";

  private static final String FULL = "groups-in-tokens";

  private static KeycloakRealm realm;
  private static Acp byRecipe;
  private static Acp byDefaults;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    realm = new KeycloakRealm();
    Path secret = Files.writeString(folder.resolve("secret"), KeycloakRealm.CLIENT_SECRET);
    Map<String, String> recipe =
        Recipes.settings(
            "KEYCLOAK", Map.of("ISSUER", realm.issuer(), "CLIENT_SECRET_FILE", secret));
    byRecipe = Acp.create().with(recipe).launch();
    byDefaults =
        Acp.create()
            .with(recipe)
            .without("COUNTERSIGN_OIDC_KEYCLOAK_USERINFO")
            .with("COUNTERSIGN_OIDC_KEYCLOAK_AUDIENCE", FULL)
            .with("COUNTERSIGN_OIDC_KEYCLOAK_CLIENT_AUTH", "client_secret_post")
            .launch();
    realm.addClient(THIN, false);
    realm.addClient(FULL, true);
    realm.addScope("groups");
    realm.addUser("ann", "/temps");
    realm.addUser("bob");
    byRecipe.start();
    byDefaults.start();
  }

  @AfterAll
  static void stop() {
    byRecipe.close();
    byDefaults.close();
    realm.close();
    assertThat(byRecipe.log() + byDefaults.log()).doesNotContain("eyJ");
  }

  @Test
  void aUserGetsAGrantByAGroupInItsToken() {
    Policy policy = byDefaults.newPolicy(Map.of("groups", List.of("keycloak:temps"), "level", 4));
    String idToken = realm.tokens(FULL, "ann").path("id_token");
    String session = byDefaults.withSession(idToken).post("/sessions").path("token");

    assertThat(ask(byDefaults.withSession(session), policy.path()).<Integer>path("level"))
        .isEqualTo(4);
    SignIn.withBearer(byRecipe, idToken).isRefused("another audience");
  }

  @Test
  void aDenyRuleHoldsForAGroupThatOnlyUserInfoGives() {
    String accessToken = realm.tokens(THIN, "ann").path("access_token");
    for (Acp acp : List.of(byRecipe, byDefaults)) {
      Policy policy =
          acp.newPolicy(Map.of("groups", List.of("keycloak:temps"), "deny", true), everyoneAt(1));
      ask(acp.withSession(accessToken), policy.path()).then().statusCode(403);
      SignIn.inBrowser(acp, "keycloak", realm.signingIn("ann"))
          .isAs("keycloak:ann", "keycloak:temps");
    }
    SignIn.withBearer(byRecipe, realm.tokens(THIN, "ann").path("id_token")).isRefused("UserInfo");
    assertThat(byDefaults.log()).contains("COUNTERSIGN_OIDC_KEYCLOAK_USERINFO=always");
  }

  @Test
  void aUserInNoGroupSignsInEveryWay() {
    for (String kind : List.of("id_token", "access_token")) {
      SignIn.withBearer(byDefaults, realm.tokens(FULL, "bob").path(kind)).isAs("keycloak:bob");
    }
    for (Acp acp : List.of(byRecipe, byDefaults)) {
      SignIn.inBrowser(acp, "keycloak", realm.signingIn("bob")).isAs("keycloak:bob");
    }
  }

  @Test
  void aDisabledUserWhoIsMadeAgainStaysDisabled() {
    String id = realm.addUser("cat");
    SignIn.withBearer(byRecipe, realm.tokens(THIN, "cat").path("access_token"))
        .isAs("keycloak:cat");
    putUser(byRecipe, "keycloak:cat", Map.of("disabled", true)).then().statusCode(200);

    realm.deleteUser(id);
    realm.addUser("cat");

    SignIn.inBrowser(byRecipe, "keycloak", realm.signingIn("cat")).isRefused("disabled");
  }

  @Test
  void checkTellsTheRightSecretFromAWrongOne() {
    assertThat(byRecipe.check().succeeded()).contains("but not the client countersign");

    Acp wrong =
        Acp.create()
            .with("COUNTERSIGN_OIDC_KEYCLOAK_ISSUER", realm.issuer())
            .with("COUNTERSIGN_OIDC_KEYCLOAK_CLIENT_ID", THIN)
            .with("COUNTERSIGN_OIDC_KEYCLOAK_CLIENT_SECRET", "mistyped");
    assertThat(wrong.check().out())
        .containsPattern("FAIL .*check COUNTERSIGN_OIDC_KEYCLOAK_CLIENT_SECRET");
  }
}
