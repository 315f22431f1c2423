package dev.countersign.it.doors;

import static dev.countersign.it.doors.GuardedSites.tokenOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Nginx;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import dev.countersign.stack.host.Ports;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The CP's answers to a proxy's check. {@link ProxyExamplesIT} has the proxies' side. */
class ForwardAuthIT {
  private static final GuardedSites SITES = new GuardedSites();
  private static final String WIKI = SITES.examples.wikiHost();

  @AfterAll
  static void stop() {
    SITES.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/x/../admin/a",
        "/x/%2e%2e/admin/a",
        "//admin/a",
        "/admin%2Fa",
        "/admin;x/a",
        "/admin%5Ca",
        "/%2561dmin/a",
        "/admin./a",
        "/admin%20/a",
        "/a%FF",
        "/a?_method=DELETE",
        "/a?.method=DELETE",
        "/a?+_method=DELETE",
        "/a?_method[]=DELETE",
        "/a?X-HTTP-Method-Override=DELETE"
      })
  void aTargetThatTheServiceMightReadDifferentlyIsRefused(String target) {
    assertThat(ask("/forward-auth", "GET", WIKI, target).status()).isEqualTo(403);
  }

  @ParameterizedTest
  @CsvSource({"/admin, 401", "/admin/a, 401", "/administration, 200", "/a?method=x, 200"})
  void aFoldersGuardHoldsForItsNameWithNoSlash(String target, int status) {
    assertThat(ask("/forward-auth", "GET", WIKI, target).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Countersign_Level: 9",
        "countersign.level: 9",
        "Countersign~Policy: made up",
        "X_Auth_Token: other",
        "X_Forwarded_Host: other.example",
        "X-Forwarded_Uri: /admin/a",
        "X-HTTP-Method-Override: DELETE",
        "X.HTTP.Method.Override: DELETE",
        "X-Original-URI: /admin/a",
        "X-Original-Method: DELETE",
        "X-Original-Host: other.example",
        "X-Host: other.example",
        "Forwarded: for=192.0.2.1;Host=other.example",
        "Forwarded: host=\"WIKI\", host=\"other.example\""
      })
  void aHeaderThatTellsTheServiceSomethingElseIsRefusedByName(String header) {
    RawHttp.Answer answer = ask("/forward-auth", "GET", WIKI, "/a", header.replace("WIKI", WIKI));
    assertThat(answer.status()).isEqualTo(403);
    assertThat(answer.header("Countersign-Detail"))
        .containsIgnoringCase(header.substring(0, header.indexOf(':')));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Original-Method: GET",
        "X-Original-Host: WIKI",
        "Forwarded: for=192.0.2.1;host=\"WIKI\";proto=https",
        "Forwarded: for=192.0.2.1",
        "Api_Version: 2"
      })
  void aHeaderThatAgreesPasses(String header) {
    assertThat(ask("/forward-auth", "GET", WIKI, "/a", header.replace("WIKI", WIKI)).status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({
    "OPTIONS, GET, /a, 403, ''",
    "DELETE, GET, /a, 403, ''",
    "OPTIONS, GET, /admin/a, 401, refused",
    "OPTIONS, PUT, /a, 403, refused",
    "OPTIONS, BREW, /a, 403, refused"
  })
  void aPreflightForetellsARefusalAndIsNeverAdmitted(
      String method, String planned, String target, int status, String mark) {
    RawHttp.Answer answer =
        ask("/forward-auth", method, WIKI, target, "Countersign-Preflight: " + planned);
    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.header("Countersign-Preflight")).isEqualTo(mark);
  }

  @Test
  void onlyATrustedProxyMayAskAndOnlyAboutAKnownSite() {
    Stream<String> check = Stream.of("GET /forward-auth HTTP/1.1", "Host: localhost");
    assertThat(GuardedSites.send(SITES.cp.url(), "127.0.0.2", check).body())
        .contains("COUNTERSIGN_TRUSTED_PROXIES");
    assertThat(ask("/forward-auth", "GET", "other.example", "/a").body()).contains("no site");
  }

  @ParameterizedTest
  @CsvSource({
    "/forward-auth-for/wiki, /a, 200, ''",
    "/forward-auth-for/WIKI?the=query, /a, 200, ''",
    "/forward-auth-for/vault, /vault/a, 200, ''",
    "/forward-auth-for/payroll, /a, 403, belong to the site WIKI",
    "/forward-auth-for/vault, /vaults, 403, belong to the site WIKI",
    "/forward-auth-for/vault, /VAULT/a, 403, belong to the site WIKI",
    "/forward-auth-for/wiki, /vault/a, 403, belong to the site VAULT",
    "/forward-auth-for/wikki, /a, 403, COUNTERSIGN_FORWARD_WIKKI_URL",
    "/forward-auth-for/, /a, 403, must ask at",
    "/forward-auth*, /a, 403, must ask at"
  })
  void aCheckForOneSiteDecidesForNoOther(String check, String target, int status, String detail) {
    RawHttp.Answer answer = ask(check, "GET", WIKI, target);
    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.body()).contains(detail);
  }

  @FullSuite
  @Test
  void theNginxExampleInWhichTheClientNamedTheSiteIsRefused() {
    Nginx nginx = SITES.examples.startUnsafeNginx();
    try (nginx) {
      RawHttp.Answer answer =
          GuardedSites.send(
              "https://" + SITES.examples.payrollHost(),
              Ports.HOST,
              Stream.of("GET /salaries HTTP/1.1", "Host: " + WIKI, tokenOf(SITES.reader)));
      assertThat(SITES.seen).isEmpty();
      assertThat(answer.status()).isEqualTo(403);
      assertThat(answer.body()).contains("/forward-auth-for/LABEL");
    }
  }

  @Test
  void anotherCheckThatNamesNoSiteIsNotedOnce() {
    ask("/forward-auth", "GET", WIKI, "/a");
    ask("/forward-auth", "GET", WIKI, "/b");
    assertThat(SITES.cp.log()).containsOnlyOnce("/forward-auth-for/LABEL");
  }

  @ParameterizedTest
  @CsvSource({
    "/forward-auth/a, Accept: */*, 200",
    "/forward-auth/admin/a, Accept: */*, 401",
    "/forward-auth-for/wiki/a, Accept: */*, 200",
    "/forward-auth-for/payroll/a, Accept: */*, 403",
    "/forward-auth/a, X-Forwarded-Uri: /a, 200",
    "/forward-auth/admin/a, X-Forwarded-Uri: /a, 403",
    "/forward-auth/, X-Forwarded-Uri: /admin/a, 403",
    "/forward-auth/a, X-Forwarded-Method: DELETE, 403",
    "/forward-auth/a, X-Forwarded-Host: other.example, 403"
  })
  void envoysFormRefusesForwardedHeadersThatDisagree(String check, String header, int status) {
    Stream<String> head =
        Stream.of("GET " + check + " HTTP/1.1", "Host: " + WIKI, tokenOf(SITES.reader), header);
    assertThat(GuardedSites.send(SITES.cp.url(), Ports.HOST, head).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /wiki/o, X-Newest, 200",
    "GET, /wiki?prefix=a, X-Newest, 200",
    "GET, /wiki?prefix=admin/, X-Newest, 401",
    "PUT, /wiki, X-Newest, 403",
    "GET, /wiki/o?multipart-manifest=get, X-Newest, 403",
    "GET, /wiki/o, X_Copy_From, 403",
    "COPY, /wiki/o, Destination, 403",
    "GET, y/wiki/o, X-Newest, 403"
  })
  void aSwiftProxyIsAskedAboutInSwiftsTerms(
      String method, String within, String header, int status) {
    assertThat(
            ask("/forward-auth", method, "swift.example", "/v1/AUTH_x" + within, header + ": x")
                .status())
        .isEqualTo(status);
  }

  @Test
  void aPublicGuardAdmitsAsThePublicAndNeverAsTheOwner() {
    SITES.account.guard(
        "/wiki/admin/open/",
        new Guard(Guard.Require.ANY, List.of(), Set.of(Operation.READ), false));

    for (String target : List.of("/admin/open/a", "/admin/open/b/c")) {
      RawHttp.Answer answer = ask("/forward-auth", "GET", WIKI, target);
      assertThat(answer.status()).isEqualTo(200);
      assertThat(answer.header("Countersign-Level")).isEqualTo("public");
    }
    assertThat(ask("/forward-auth", "PUT", WIKI, "/admin/open/a").status()).isEqualTo(403);
  }

  private static RawHttp.Answer ask(
      String check, String method, String host, String target, String... more) {
    Stream<String> head =
        Stream.of(
            "GET " + check + " HTTP/1.1",
            "Host: cp.example",
            "X-Forwarded-Method: " + method,
            "X-Forwarded-Host: " + host,
            "X-Forwarded-Uri: " + target,
            tokenOf(SITES.reader));
    return GuardedSites.send(SITES.cp.url(), Ports.HOST, Stream.concat(head, Stream.of(more)));
  }
}
