package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.denied;
import static dev.countersign.it.protocol.Outcomes.refused;
import static dev.countersign.it.protocol.Outcomes.served;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.Secrets;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tokens without a data request. */
class TokenRoutesIT {
  private final Scene scene = Scene.shared();
  private final Cp cp = scene.cp();
  private final Policy policy = scene.policy();

  @Test
  void aTokenIsAskedForAuthenticatedAndDescribed() {
    Grant grant = cp.grant(scene.user(), policy, "read", scene.file());
    String token = grant.m2().token();
    refused(scene.describe(token), 401);

    Response authenticated = cp.withGrant(grant).put("/tokens/self");

    for (Response answer : List.of(authenticated, scene.describe(token))) {
      assertThat(answer.statusCode()).isEqualTo(200);
      assertThat(answer.<Map<String, Object>>path(""))
          .containsOnlyKeys("policy", "level", "expires_in")
          .containsEntry("policy", policy.uri())
          .containsEntry("level", 1);
      assertThat(answer.<Integer>path("expires_in")).isBetween(200, 300);
    }
    served(scene.read(token));
  }

  @Test
  void aDroppedTokenIsGoneForGood() {
    Grant used = scene.grant();
    served(scene.read(used));

    cp.withTokens(used.m2().token()).delete("/tokens/self").then().statusCode(204);

    challenged(scene.read(used.m2().token()), policy);
    challenged(scene.read(used), policy);
    refused(cp.withGrant(used).put("/tokens/self"), 401);
    refused(scene.describe(used.m2().token()), 401);
  }

  @Test
  void onlyTheFirstTokenOfTheListIsDropped() {
    String first = scene.token();
    String second = scene.token();

    cp.withTokens(first, second).delete("/tokens/self").then().statusCode(204);

    challenged(scene.read(first), policy);
    served(scene.read(second));
  }

  @Test
  void anUnknownOrMissingTokenIsNotDescribed() {
    refused(scene.describe(Secrets.random(32)), 401);
    refused(scene.describe(), 401);
  }

  @Test
  void askingForTokensTouchesNoData() {
    scene.account().guard("/docs", policy.allows("delete", 1));
    String token = cp.token(scene.user(), policy, "delete", scene.file());

    Response permitted = cp.askForTokens("delete", scene.file(), token);

    assertThat(permitted.statusCode()).isEqualTo(201);
    assertThat(permitted.<List<Object>>path("challenges")).isEmpty();
    served(scene.account().asOwner().get(scene.file()));
  }

  @Test
  void askingIsRefusedAsTheRequestItselfWouldBe() {
    scene.account().guard("/docs", policy.allows(Map.of("read", List.of(1), "write", List.of(2))));

    denied(cp.askForTokens("write", scene.file(), scene.token()));
    challenged(cp.askForTokens("delete", scene.file()));
  }

  @Test
  void thePathIsDecodedExactlyOnce() {
    Policy once = scene.otherPolicy(1);
    scene.account().guard("/docs/caf%C3%A9%2541", once.allows("read", 1));

    assertThat(policiesFor("read", "/docs/caf%C3%A9%2541")).containsExactly(once.uri());
    assertThat(policiesFor("read", "/docs/caf%C3%A9%41")).containsExactly(policy.uri());
  }

  @Test
  void aPathBelowAContainerIsTheListingsPrefix() {
    Policy team = scene.otherPolicy(1);
    scene.account().guard("/docs", policy.allows("list", 1));
    scene.account().guard("/docs/team/", team.allows("list", 1));

    assertThat(policiesFor("list", "/docs/team/2026")).containsExactly(team.uri());
    assertThat(policiesFor("list", "/docs/team")).containsExactly(policy.uri());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"operation": "steal", "path": "/v1/a/c/o"}            | operation
          {"path": "/v1/a/c/o"}                                  | operation
          {"operation": "read", "path": "/a/c/o"}                | path
          {"operation": "read", "path": "/v1/a/c/%FF"}           | path
          {"operation": "read", "path": "/v1/a/c/o", "level": 9} | level
          {"operation": "read",                                  | JSON
          """)
  void aMalformedRequestNamesItsFault(String body, String fault) {
    Response answer = Http.json(cp.http(), body).post("/tokens");

    refused(answer, 400);
    assertThat(answer.<String>path("detail")).contains(fault);
  }

  private List<String> policiesFor(String operation, String within) {
    return cp.askForTokens(operation, scene.account().path(within)).path("challenges.policy");
  }
}
