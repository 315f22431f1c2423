package dev.countersign.it.acp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.FakeIssuer;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One run of {@code check} over many issuers, of which all but one have one fault each. */
@FullSuite
class IssuerCheckIT {
  private static final Map<String, FakeIssuer> ISSUERS = new HashMap<>();
  private static Acp acp;
  private static Finished check;

  @BeforeAll
  static void run(@TempDir Path folder) throws IOException {
    acp = Acp.create();
    Path token = Files.writeString(folder.resolve("token"), "the-acps-own-token\n");
    FakeIssuer good = issuer("GOOD", Map.of());
    issuer("DOWN", Map.of()).close();
    issuer("OTHER", Map.of()).discovers("issuer", "https://other.example");
    issuer("MOVED", Map.of("JWKS_URL", good.url() + "/nothing"));
    issuer("EMPTY", Map.of("JWKS_FILE", Files.writeString(folder.resolve("a"), "{\"keys\": []}")));
    issuer("JUNK", Map.of("JWKS_FILE", Files.writeString(folder.resolve("b"), "{\"keys\": 1}")));
    issuer("HUGE", Map.of("JWKS_FILE", Files.write(folder.resolve("c"), new byte[(1 << 20) + 1])));
    issuer("SECRET", Map.of("CLIENT_SECRET", "mistyped"));
    issuer("SCOPES", Map.of("SCOPES", "profile"));
    issuer("NOINFO", Map.of("USERINFO", "always")).discovers("userinfo_endpoint", "");
    issuer("LINES", Map.of("BEARER_TOKEN_FILE", Files.writeString(folder.resolve("d"), "a\nb")));
    issuer("ASTRAY", Map.of("BEARER_TOKEN_FILE", token))
        .discovers("jwks_uri", good.url() + "/userinfo");
    issuer("PAIRS", Map.of()).discovers("subject_types_supported", List.of("pairwise"));
    issuer("GROUPS", Map.of()).discovers("scopes_supported", List.of("groups"));
    check = acp.check("--user", "good:ann");
  }

  @AfterAll
  static void stop() {
    ISSUERS.values().forEach(FakeIssuer::close);
  }

  @Test
  void aGoodIssuerPassesAndItsUserIsNotMadeUp() {
    assertThat(linesOn("issuer good")).hasSize(4).allMatch(line -> line.startsWith("ok"));
    assertThat(linesOn("user good:ann")).singleElement().asString().contains("cannot be looked up");
    assertThat(check.code()).isNotZero();
    assertThat(check.out() + check.err()).doesNotContain(FakeIssuer.CLIENT_SECRET, "own-token");
  }

  @ParameterizedTest
  @CsvSource({
    "down, FAIL, refused, ISSUER",
    "other, FAIL, https://other.example, ISSUER",
    "moved, FAIL, 404, JWKS_URL",
    "empty, FAIL, no public key, JWKS_FILE",
    "junk, FAIL, no JWK set, JWKS_FILE",
    "huge, FAIL, larger than, JWKS_FILE",
    "secret, FAIL, invalid_client, CLIENT_SECRET",
    "scopes, FAIL, openid, SCOPES",
    "noinfo, FAIL, userinfo_endpoint, USERINFO",
    "lines, FAIL, one token, BEARER_TOKEN_FILE",
    "astray, FAIL, origin, JWKS_URL",
    "pairs, warn, different sub, ID_CLAIM",
    "groups, warn, scope groups, SCOPES"
  })
  void eachFaultNamesItsSetting(String source, String outcome, String cause, String setting) {
    assertThat(linesOn("issuer " + source))
        .filteredOn(line -> !line.startsWith("ok"))
        .singleElement()
        .asString()
        .startsWith(outcome)
        .contains(cause)
        .endsWith("COUNTERSIGN_OIDC_" + source.toUpperCase(Locale.ROOT) + "_" + setting);
  }

  @Test
  void theAcpsOwnTokenGoesOnlyToTheIssuersOrigin() {
    assertThat(ISSUERS.get("ASTRAY").requestsTo("/.well-known/openid-configuration"))
        .extracting(request -> request.headers().getFirst("Authorization"))
        .containsExactly("Bearer the-acps-own-token");
    assertThat(ISSUERS.get("GOOD").requestsTo("/userinfo"))
        .singleElement()
        .matches(request -> !request.headers().containsKey("Authorization"));
  }

  private static List<String> linesOn(String subject) {
    return check.out().lines().filter(line -> line.contains("  " + subject + ": ")).toList();
  }

  private static FakeIssuer issuer(String label, Map<String, ?> changes) {
    FakeIssuer issuer = new FakeIssuer().withClient("acp");
    ISSUERS.put(label, issuer);
    String prefix = "COUNTERSIGN_OIDC_" + label + "_";
    acp.with(prefix + "ISSUER", issuer.url())
        .with(prefix + "CLIENT_ID", "acp")
        .with(prefix + "CLIENT_SECRET", FakeIssuer.CLIENT_SECRET);
    changes.forEach((suffix, value) -> acp.with(prefix + suffix, value));
    return issuer;
  }
}
