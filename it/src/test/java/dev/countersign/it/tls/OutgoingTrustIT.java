package dev.countersign.it.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Credentials;
import dev.countersign.client.Request;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FakeIssuer;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.OwnPostgres;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Relay;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.postgres.Database;
import io.restassured.response.Response;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each kind of outgoing connection meets a look-alike CA, a wrong host name and an expired
 * certificate, and then a good one as the control.
 */
@FullSuite
class OutgoingTrustIT {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final List<ServerCertificate> BAD =
      List.of(ServerCertificate.FORGED, ServerCertificate.MISNAMED, ServerCertificate.EXPIRED);
  private static final List<String> SCHEMES = List.of("ldaps", "ldap");
  private static final List<String> KINDS = List.of("swift", "s3", "webdav");

  private static final Map<ServerCertificate, HttpsPeer> HTTPS =
      new EnumMap<>(ServerCertificate.class);
  private static final Map<ServerCertificate, LdapPeer> LDAP =
      new EnumMap<>(ServerCertificate.class);
  private static Relay sts;
  private static Acp acp;
  private static Cp cp;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    acp = Acp.create();
    cp = Cp.create();
    for (ServerCertificate shown : ServerCertificate.values()) {
      LDAP.put(shown, new LdapPeer(shown));
      HTTPS.put(shown, new HttpsPeer(shown));
      SCHEMES.forEach(scheme -> addDirectory(scheme, shown));
      KINDS.forEach(kind -> addStore(kind, shown));
      String issuer = "COUNTERSIGN_OIDC_" + shown;
      acp.with(issuer + "_ISSUER", HTTPS.get(shown).url() + "/oidc")
          .with(issuer + "_AUDIENCE", "acp")
          .with(issuer + "_CA_FILE", ServerCertificate.trustedCa());
    }
    sts = Relay.to(HTTPS.get(ServerCertificate.FORGED).port());
    cp.with(
            new Backend("s3:" + HTTPS.get(ServerCertificate.GOOD).url(), "", "")
                .settings("ROLE", "role"))
        .with("COUNTERSIGN_STORE_ROLE_CA_FILE", ServerCertificate.trustedCa())
        .with("AWS_EC2_METADATA_DISABLED", "true")
        .with("AWS_ROLE_ARN", "arn:role")
        .with("AWS_ENDPOINT_URL_STS", "https://localhost:" + sts.port())
        .with("AWS_WEB_IDENTITY_TOKEN_FILE", Files.writeString(folder.resolve("t"), "web-identity"))
        .launch();
    acp.start();
    cp.start();
  }

  @AfterAll
  static void stop() {
    cp.close();
    acp.close();
    sts.close();
    LDAP.values().forEach(LdapPeer::close);
    HTTPS.values().forEach(HttpsPeer::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ldaps", "ldap"})
  void aDirectory(String scheme) {
    for (ServerCertificate shown : BAD) {
      signIn(scheme, shown).then().statusCode(503);
      assertThat(LDAP.get(shown).binds()).as("binds at %s", shown).isEmpty();
      assertComplains(acp, shown, "COUNTERSIGN_LDAP_" + label(scheme, shown));
    }
    signIn(scheme, ServerCertificate.GOOD);
    assertThat(LDAP.get(ServerCertificate.GOOD).binds())
        .anyMatch(bind -> bind.contains("cn=" + scheme + ","));
  }

  @Test
  void anIssuer() {
    for (ServerCertificate shown : BAD) {
      presentTokenOf(shown).then().statusCode(503);
      assertNothingReached(shown);
      assertComplains(acp, shown, "COUNTERSIGN_OIDC_" + shown);
    }
    presentTokenOf(ServerCertificate.GOOD);
    assertReachedTheGoodOne("/oidc/.well-known/openid-configuration");
  }

  @ParameterizedTest
  @ValueSource(strings = {"swift", "s3", "webdav"})
  void aBackend(String kind) {
    for (ServerCertificate shown : BAD) {
      assertThat(read(cp.newAccount(accountOn(kind, shown)))).isEqualTo(503);
      assertNothingReached(shown);
      assertComplains(cp, shown, "COUNTERSIGN_STORE_" + label(kind, shown));
    }
    read(cp.newAccount(accountOn(kind, ServerCertificate.GOOD)));
    assertReachedTheGoodOne(
        kind.equals("webdav")
            ? Base64.getEncoder().encodeToString("webdav-user:key".getBytes(UTF_8))
            : kind + "-user");
  }

  @Test
  void awsTokenService() {
    Account account = cp.newAccount("role");
    for (ServerCertificate shown : BAD) {
      sts.retarget(HTTPS.get(shown).port());
      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () -> {
                assertThat(read(account)).isEqualTo(503);
                assertThat(cp.log()).containsPattern(shown.complaint("COUNTERSIGN_STORE_ROLE"));
              });
      assertNothingReached(shown);
    }
    sts.retarget(HTTPS.get(ServerCertificate.GOOD).port());
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              read(account);
              assertReachedTheGoodOne("WebIdentityToken=web-identity");
            });
  }

  /** No service connects to a partner. The consumer's client does, with her password. */
  @Test
  void aPartner() throws IOException {
    for (ServerCertificate shown : BAD) {
      assertThat(readByWayOfPartner(shown).kind()).isEqualTo(CountersignException.Kind.UNTRUSTED);
      assertNothingReached(shown);
    }
    readByWayOfPartner(ServerCertificate.GOOD);
    assertReachedTheGoodOne(Base64.getEncoder().encodeToString("ann:her-password".getBytes(UTF_8)));
  }

  @Test
  void theDatabase() throws IOException {
    try (OwnPostgres postgres = new OwnPostgres()) {
      Database database = postgres.newDatabase();
      postgres.demandTls(ServerCertificate.GOOD.issue());
      try (Cp running = overTls(Cp.create(), database).start()) {
        for (ServerCertificate shown : BAD) {
          postgres.demandTls(shown.issue());
          postgres.disconnect(database);
          long signIns = postgres.signIns(database);

          // A start's migrations, and meanwhile the running CP's pool and notices.
          Finished start = overTls(Cp.create(), database).failToStart();
          assertThat(start.code()).isEqualTo(78);
          assertThat(start.out()).containsPattern(shown.complaint("COUNTERSIGN_DB"));
          running.asOperator().get("/admin/accounts").then().statusCode(503);
          assertComplains(running, shown, "COUNTERSIGN_DB");
          assertThat(running.check().out()).containsPattern(shown.complaint("COUNTERSIGN_DB"));
          assertThat(postgres.signIns(database)).isEqualTo(signIns);
        }
        postgres.demandTls(ServerCertificate.GOOD.issue());
        running.asOperator().get("/admin/accounts").then().statusCode(200);
        await()
            .atMost(PATIENCE)
            .until(() -> postgres.statements(database).contains("listen countersign_changes"));
      }
    }
  }

  private static Cp overTls(Cp server, Database database) {
    String url = database.url().replace("127.0.0.1", "localhost") + "?sslmode=verify-full";
    return server
        .onDatabase(database)
        .with("COUNTERSIGN_DB_URL", url)
        .with("COUNTERSIGN_DB_CA_FILE", ServerCertificate.trustedCa());
  }

  private static CountersignException readByWayOfPartner(ServerCertificate shown)
      throws IOException {
    String partner = HTTPS.get(shown).url();
    Map<String, Object> trusted =
        Map.of(
            "policy", partner + "/policies/staff",
            "keys", List.of(Acp.shared().key().toJwk()),
            "levels", List.of(1));
    Policy policy = acp.newPolicy(Map.of("partner", trusted, "level", 1));
    Account account = cp.newAccount();
    URI object = URI.create(cp.url() + account.put("/c/o", "data"));
    account.guard("/c", policy.allows("read", 1));
    CountersignClient client =
        CountersignClient.builder()
            .trust(Testbed.ca())
            .trust(ServerCertificate.trustedCa())
            .acpUser(URI.create(partner), new Credentials.Password("ann", "her-password"))
            .build();
    return catchThrowableOfType(
        CountersignException.class, () -> client.send(Request.of("GET", object)).close());
  }

  private static void addDirectory(String scheme, ServerCertificate shown) {
    String prefix = "COUNTERSIGN_LDAP_" + label(scheme, shown);
    acp.with(prefix + "_URL", LDAP.get(shown).url(scheme))
        .with(prefix + "_CA_FILE", ServerCertificate.trustedCa())
        .with(prefix + "_BIND_DN", "cn=" + scheme + ",dc=corp")
        .with(prefix + "_BIND_PASSWORD", "secret")
        .with(prefix + "_USER_BASE", "dc=corp")
        .with(prefix + "_GROUP_BASE", "dc=corp");
  }

  private static void addStore(String kind, ServerCertificate shown) {
    Backend backend = new Backend(kind + ":" + HTTPS.get(shown).url(), kind + "-user", "key");
    cp.with(backend.settings(label(kind, shown), accountOn(kind, shown)))
        .with(
            "COUNTERSIGN_STORE_" + label(kind, shown) + "_CA_FILE", ServerCertificate.trustedCa());
  }

  private static Response signIn(String scheme, ServerCertificate shown) {
    return acp.withPassword(accountOn(scheme, shown) + "/ann", "her-password").post("/sessions");
  }

  private static Response presentTokenOf(ServerCertificate shown) {
    try (FakeIssuer signer = new FakeIssuer()) {
      String token = signer.token(Map.of("iss", HTTPS.get(shown).url() + "/oidc"));
      return acp.withSession(token).post("/sessions");
    }
  }

  private static int read(Account account) {
    return account.asOwner().get(account.path("/container/o")).statusCode();
  }

  private static String label(String kind, ServerCertificate shown) {
    return kind.toUpperCase(Locale.ROOT) + shown;
  }

  private static String accountOn(String kind, ServerCertificate shown) {
    return label(kind, shown).toLowerCase(Locale.ROOT);
  }

  private static void assertNothingReached(ServerCertificate shown) {
    assertThat(HTTPS.get(shown).requests()).as("requests at %s", shown).isEmpty();
  }

  private static void assertReachedTheGoodOne(String text) {
    assertThat(HTTPS.get(ServerCertificate.GOOD).requests())
        .anyMatch(request -> request.contains(text));
  }

  private static void assertComplains(Server<?> server, ServerCertificate shown, String prefix) {
    assertThat(server.log()).containsPattern(shown.complaint(prefix));
  }
}
