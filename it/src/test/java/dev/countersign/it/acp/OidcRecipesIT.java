package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.putUser;
import static dev.countersign.it.support.FakeIssuer.ABSENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.FakeIssuer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Stub;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each untried recipe, and the defaults, against an imitation of what the issuer's docs say. */
@FullSuite
class OidcRecipesIT {
  private static final String UNKNOWN_GROUPS = "does not list all of its user's groups";
  private static final String ROLES = "urn:zitadel:iam:org:project:roles";
  private static final Map<String, FakeIssuer> ISSUERS = new HashMap<>();
  private static Acp acp;
  private static Path secret;

  private final String id = Testbed.unique("id");
  private final String name = Testbed.unique("ann") + "@example.com";

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    secret = Files.writeString(folder.resolve("secret"), FakeIssuer.CLIENT_SECRET);
    acp = Acp.create();
    List.of("ENTRA", "OKTA", "GOOGLE", "AUTHELIA", "ZITADEL").forEach(OidcRecipesIT::byRecipe);
    byDefaults("PLAIN");
    byDefaults("SCOPED").discovers("scopes_supported", List.of("openid", "groups"));
    byDefaults("POST")
        .wantingSecretInBody()
        .discovers("token_endpoint_auth_methods_supported", List.of("client_secret_post"));
    byDefaults("SET").wantingSecretInBody();
    byDefaults("WRONG").wantingSecretInBody();
    byDefaults("POINTER");
    acp.with("COUNTERSIGN_OIDC_SET_CLIENT_AUTH", "client_secret_post")
        .with("COUNTERSIGN_OIDC_POINTER_GROUPS_CLAIM", "/groups")
        .with("COUNTERSIGN_OIDC_POINTER_NAME_CLAIM", "/email")
        .start();
  }

  @AfterAll
  static void stop() {
    acp.close();
    ISSUERS.values().forEach(FakeIssuer::close);
    assertThat(acp.log() + acp.database().dump())
        .doesNotContain("eyJ", "opaque", FakeIssuer.CLIENT_SECRET);
  }

  @Test
  void entrasUserIsOneUserWithEveryApplicationsSub() {
    inBrowser("entra", entra(Map.of("groups", List.of("6f1c"))), Map.of(), "openid profile email")
        .isAs("entra:" + name, "entra:6f1c");
    withBearer("entra", entra(Map.of())).isAs("entra:" + name);

    putUser(acp, "entra:" + name, Map.of("disabled", true)).then().statusCode(200);
    withBearer("entra", entra(Map.of("email", "new." + name))).isRefused("disabled");
  }

  @Test
  void entrasAddressCountsOnlyInAVerifiedDomain() {
    withBearer("entra", entra(Map.of("xms_edov", false))).isRefused("verified email");
    withBearer("entra", entra(Map.of("xms_edov", ABSENT))).isRefused("verified email");
    withBearer("pointer", Map.of("sub", id, "email", name)).isRefused("verified email");
    assertThat(acp.log()).contains("COUNTERSIGN_OIDC_ENTRA_NAME_CLAIM");
  }

  @Test
  void entrasOverageIsRefusedHoweverTheClaimIsSpelt() {
    for (String source : List.of("entra", "pointer")) {
      withBearer(source, entra(Map.of("_claim_names", Map.of("groups", "src1"))))
          .isRefused(UNKNOWN_GROUPS);
      withBearer(source, entra(Map.of("hasgroups", true))).isRefused(UNKNOWN_GROUPS);
    }
  }

  @Test
  void oktasIdTokenAndAccessTokenAreOneUserWithUserInfosGroups() {
    Map<String, ?> thin = Map.of("sub", id, "preferred_username", name);
    Map<String, ?> info = Map.of("sub", id, "preferred_username", name, "groups", List.of("Temps"));
    inBrowser("okta", thin, info, "openid profile email groups").isAs("okta:" + name, "okta:Temps");

    String access = oktasAccessToken(List.of("openid", "profile", "groups"), info);
    SignIn.withBearer(acp, access).isAs("okta:" + name, "okta:Temps");
    withBearer("okta", thin).isRefused("UserInfo");
  }

  @Test
  void aUserCannotShedItsGroupsByDroppingTheirScope() {
    Map<String, ?> info = Map.of("sub", id, "preferred_username", name);
    inBrowser("okta", info, info, "openid profile").isRefused("scope groups");
    SignIn.withBearer(acp, oktasAccessToken(List.of("openid", "profile"), info))
        .isRefused("scope groups");
    inBrowser("okta", info, info, "openid profile groups").isAs("okta:" + name);
  }

  @Test
  void googlesUserMustBeOfTheDomain() {
    Map<String, Object> claims = Map.of("sub", id, "email", name, "email_verified", true);
    inBrowser("google", claims, claims, "openid").isRefused("hd");
    withBearer("google", changed(claims, Map.of("hd", "other.example"))).isRefused("hd");
    inBrowser("google", changed(claims, Map.of("hd", "example.com")), claims, "openid")
        .isAs("google:" + name);
  }

  @Test
  void autheliasNameAndGroupsComeFromUserInfo() {
    Map<String, ?> info = Map.of("sub", id, "preferred_username", id, "groups", List.of("temps"));
    inBrowser("authelia", Map.of("sub", id), info, "openid profile groups")
        .isAs("authelia:" + id, "authelia:temps");
  }

  @Test
  void zitadelsRolesAreGroups() {
    Map<String, ?> roles = Map.of("temp", Map.of("20191", "acme.example"), "clerk", Map.of());
    Map<String, ?> info = Map.of("sub", id, "preferred_username", name, ROLES, roles);
    inBrowser("zitadel", Map.of("sub", id), info, "openid profile email")
        .isAs("zitadel:" + name, "zitadel:temp", "zitadel:clerk");
  }

  @Test
  void byDefaultADenyRuleHoldsForGroupsThatOnlyUserInfoGives() {
    Policy policy =
        acp.newPolicy(Map.of("groups", List.of("plain:temps"), "deny", true), everyoneAt(1));
    Map<String, ?> info = Map.of("sub", id, "groups", List.of("temps"));
    FakeIssuer issuer = ISSUERS.get("plain");
    String token = issuer.withUserInfo(issuer.sign(Map.of("sub", id)), info);
    int asked = issuer.requestsTo("/userinfo").size();

    ask(acp.withSession(token), policy.path()).then().statusCode(403);
    ask(acp.withSession(token), policy.path()).then().statusCode(403);
    withBearer("plain", Map.of("sub", id, "groups", List.of())).isAs("plain:" + id);
    assertThat(issuer.requestsTo("/userinfo")).hasSize(asked + 1);
    inBrowser("plain", Map.of("sub", id), info, "openid").isAs("plain:" + id, "plain:temps");
  }

  @Test
  void userInfoAboutSomeoneElseOrNobodyIsRefused() {
    inBrowser("plain", Map.of("sub", id), Map.of("sub", "other"), "openid")
        .isRefused("another user");
    FakeIssuer issuer = ISSUERS.get("plain");
    SignIn.withBearer(acp, issuer.withUserInfo(issuer.sign(Map.of("sub", id)), Map.of()))
        .isRefused("another user");
  }

  @Test
  void aFailingUserInfoIsNotTakenForNoGroups() {
    FakeIssuer issuer = ISSUERS.get("plain");
    String token = issuer.sign(Map.of("sub", id));
    Map<Stub.Answer, Integer> statuses =
        Map.of(
            Stub.Answer.of(503, ""), 503,
            Stub.Answer.of(429, ""), 503,
            Stub.Answer.of(302, "", "Location: /keys"), 502,
            Stub.Answer.of(200, "<html>"), 502);
    statuses.forEach(
        (answer, status) ->
            assertProblem(
                acp.withSession(issuer.withUserInfo(token, answer)).get("/sessions/self"),
                status,
                "identity provider"));

    issuer.withUserInfo(token, Map.of("sub", id, "groups", "temps"));
    SignIn.withBearer(acp, token).isAs("plain:" + id, "plain:temps");
  }

  @Test
  void aTokenThatUserInfoRefusesHasNoGroupsOnlyIfTheyAreNotToBeHadThere() {
    withBearer("plain", Map.of("sub", id)).isAs("plain:" + id);
    withBearer("scoped", Map.of("sub", id)).isRefused("UserInfo");
    SignIn.inBrowser(acp, "plain", ISSUERS.get("plain").signingIn(Map.of("sub", id), "x", "openid"))
        .isRefused("UserInfo");
    assertThat(acp.log()).contains("COUNTERSIGN_OIDC_SCOPED_USERINFO");
  }

  @Test
  void groupsThatCannotBeReadOrNamedAreRefused() {
    withBearer("plain", Map.of("sub", id, "groups", List.of(Map.of("name", "temps"))))
        .isRefused("cannot read");
    withBearer("plain", Map.of("sub", id, "groups", List.of("temps ")))
        .isRefused("no rule could name");
    assertThat(acp.log()).contains("COUNTERSIGN_OIDC_PLAIN_GROUPS_CLAIM");
  }

  @Test
  void theClientAuthenticatesInTheOneWayThatDiscoveryOrTheSettingChooses() {
    Map<String, ?> claims = Map.of("sub", id, "groups", List.of());
    for (String source : List.of("plain", "post", "set")) {
      inBrowser(source, claims, claims, "openid").isAs(source + ":" + id);
    }
    inBrowser("wrong", claims, claims, "openid").isRefused("this ACP's credentials");
    assertThat(acp.log()).contains("COUNTERSIGN_OIDC_WRONG_CLIENT_SECRET");
  }

  @Test
  void anIdTokenOfAnotherSignInIsRefused() {
    inBrowser("plain", Map.of("sub", id, "nonce", "other"), Map.of("sub", id), "openid")
        .isRefused("another sign-in");
  }

  private Map<String, Object> entra(Map<String, ?> changes) {
    return changed(
        Map.of("sub", Testbed.unique("pairwise"), "oid", id, "email", name, "xms_edov", true),
        changes);
  }

  private String oktasAccessToken(List<String> scopes, Map<String, ?> userInfo) {
    FakeIssuer okta = ISSUERS.get("okta");
    String token = okta.sign(Map.of("aud", "api://default", "sub", name, "uid", id, "scp", scopes));
    return okta.withUserInfo(token, userInfo);
  }

  private static Map<String, Object> changed(Map<String, ?> claims, Map<String, ?> changes) {
    Map<String, Object> all = new HashMap<>(claims);
    all.putAll(changes);
    return all;
  }

  private static SignIn withBearer(String source, Map<String, ?> claims) {
    return SignIn.withBearer(acp, ISSUERS.get(source).sign(claims));
  }

  private static SignIn inBrowser(
      String source, Map<String, ?> idToken, Map<String, ?> userInfo, String scopes) {
    FakeIssuer issuer = ISSUERS.get(source);
    String accessToken = issuer.withUserInfo(Testbed.unique("opaque"), userInfo);
    return SignIn.inBrowser(acp, source, issuer.signingIn(idToken, accessToken, scopes));
  }

  private static void byRecipe(String label) {
    FakeIssuer issuer = newIssuer(label);
    acp.with(Recipes.settings(label, Map.of("ISSUER", issuer.url(), "CLIENT_SECRET_FILE", secret)));
    issuer.withClient(acp.setting("COUNTERSIGN_OIDC_" + label + "_CLIENT_ID"));
  }

  private static FakeIssuer byDefaults(String label) {
    FakeIssuer issuer = newIssuer(label).withClient("acp");
    acp.with("COUNTERSIGN_OIDC_" + label + "_ISSUER", issuer.url())
        .with("COUNTERSIGN_OIDC_" + label + "_CLIENT_ID", "acp")
        .with("COUNTERSIGN_OIDC_" + label + "_CLIENT_SECRET_FILE", secret);
    return issuer;
  }

  private static FakeIssuer newIssuer(String label) {
    return ISSUERS.computeIfAbsent(label.toLowerCase(Locale.ROOT), source -> new FakeIssuer());
  }
}
