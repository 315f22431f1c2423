package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.FakeIssuer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Base64Url;
import io.restassured.response.Response;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@FullSuite
class OidcIT {
  private static final FakeIssuer CLUSTER = new FakeIssuer();
  private static final FakeIssuer DOWN = new FakeIssuer();
  private static Acp acp;
  private static Policy policy;

  @BeforeAll
  static void start() {
    acp = Acp.create().with(CLUSTER.settings("K8S")).with(DOWN.settings("DOWN")).start();
    DOWN.close();
    policy =
        acp.newPolicy(
            Map.of("groups", List.of("admins"), "level", 9),
            Map.of(
                "users",
                List.of("k8s:system:serviceaccount:books:backup"),
                "when",
                "user.attributes.namespace == 'books' && user.method == 'oidc'",
                "level",
                1));
  }

  @AfterAll
  static void stop() {
    acp.close();
    CLUSTER.close();
    assertThat(acp.log() + acp.database().dump()).doesNotContain("eyJ");
  }

  @Test
  void aWorkloadCannotClaimALocalGroup() {
    assertThat(askWith(CLUSTER.token(Map.of("groups", List.of("admins")))).<Integer>path("level"))
        .isEqualTo(1);
  }

  static Stream<Map<String, Object>> faults() {
    long now = Instant.now().getEpochSecond();
    return Stream.of(
        Map.of("aud", "other"),
        Map.of("exp", now - 1),
        Map.of("iat", now - 3700),
        Map.of("iat", now + 900),
        Map.of("nbf", now + 900),
        Map.of("iss", "https://unknown.example"),
        Map.of("sub", ""),
        Map.of("sub", "a\nb"),
        Map.of("_claim_names", Map.of("groups", "src1")));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aTokenWithAFaultIsRefused(Map<String, Object> fault) {
    askWith(CLUSTER.token(fault)).then().statusCode(401);
  }

  @Test
  void aTokenWithAnothersSignatureOrNoneIsRefused() {
    String[] parts = CLUSTER.token(Map.of()).split("\\.", -1);
    askWith(parts[0] + "." + parts[1] + "." + DOWN.token(Map.of()).split("\\.", -1)[2])
        .then()
        .statusCode(401);
    askWith(Base64Url.encode("{\"alg\":\"none\"}".getBytes(UTF_8)) + "." + parts[1] + ".")
        .then()
        .statusCode(401);
  }

  @Test
  void aSessionEndsWithItsToken() {
    String session =
        acp.withSession(CLUSTER.token(Map.of("exp", Instant.now().getEpochSecond() + 4)))
            .post("/sessions")
            .path("token");
    askWith(session).then().statusCode(200);
    await().until(() -> askWith(session).statusCode() == 401);
  }

  @Test
  void aNewKeyIsPickedUpAndTheOldOneDropped() {
    String old = CLUSTER.token(Map.of());
    askWith(old).then().statusCode(200);
    CLUSTER.rotate();
    await().until(() -> askWith(CLUSTER.token(Map.of())).statusCode() == 200);
    askWith(old).then().statusCode(401);
  }

  @Test
  void anIssuerThatIsDownGivesNoVerdict() {
    assertProblem(askWith(DOWN.token(Map.of())), 503, "identity provider down");
  }

  private static Response askWith(String bearer) {
    return ask(acp.withSession(bearer), policy.path());
  }
}
