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
  private final GuardedFile guarded = GuardedFile.shared();
  private final Cp cp = guarded.cp();
  private final Policy policy = guarded.policy();

  @Test
  void aTokenIsAskedForAuthenticatedAndDescribed() {
    Grant grant = cp.grant(guarded.user(), policy, "read", guarded.file());
    String token = grant.m2().token();
    refused(guarded.describe(token), 401);

    Response authenticated = cp.withGrant(grant).put("/tokens/self");

    for (Response answer : List.of(authenticated, guarded.describe(token))) {
      assertThat(answer.statusCode()).isEqualTo(200);
      assertThat(answer.<Map<String, Object>>path(""))
          .containsOnlyKeys("policy", "level", "expires_in")
          .containsEntry("policy", policy.uri())
          .containsEntry("level", 1);
      assertThat(answer.<Integer>path("expires_in")).isBetween(200, 300);
    }
    served(guarded.read(token));
  }

  @Test
  void aDroppedTokenIsGoneForGood() {
    Grant used = guarded.grant();
    served(guarded.read(used));

    cp.withTokens(used.m2().token()).delete("/tokens/self").then().statusCode(204);

    challenged(guarded.read(used.m2().token()), policy);
    challenged(guarded.read(used), policy);
    refused(cp.withGrant(used).put("/tokens/self"), 401);
    refused(guarded.describe(used.m2().token()), 401);
  }

  @Test
  void onlyTheFirstTokenOfTheListIsDropped() {
    String first = guarded.token();
    String second = guarded.token();

    cp.withTokens(first, second).delete("/tokens/self").then().statusCode(204);

    challenged(guarded.read(first), policy);
    served(guarded.read(second));
  }

  @Test
  void anUnknownOrMissingTokenIsNotDescribed() {
    refused(guarded.describe(Secrets.random(32)), 401);
    refused(guarded.describe(), 401);
  }

  @Test
  void askingForTokensTouchesNoData() {
    guarded.account().guard("/docs", policy.allows("delete", 1));
    String token = cp.token(guarded.user(), policy, "delete", guarded.file());

    Response permitted = cp.askForTokens("delete", guarded.file(), token);

    assertThat(permitted.statusCode()).isEqualTo(201);
    assertThat(permitted.<List<Object>>path("challenges")).isEmpty();
    served(guarded.account().asOwner().get(guarded.file()));
  }

  @Test
  void askingIsRefusedAsTheRequestItselfWouldBe() {
    guarded
        .account()
        .guard("/docs", policy.allows(Map.of("read", List.of(1), "write", List.of(2))));

    denied(cp.askForTokens("write", guarded.file(), guarded.token()));
    challenged(cp.askForTokens("delete", guarded.file()));
  }

  @Test
  void thePathIsDecodedExactlyOnce() {
    Policy once = guarded.otherPolicy(1);
    guarded.account().guard("/docs/caf%C3%A9%2541", once.allows("read", 1));

    assertThat(policiesFor("read", "/docs/caf%C3%A9%2541")).containsExactly(once.uri());
    assertThat(policiesFor("read", "/docs/caf%C3%A9%41")).containsExactly(policy.uri());
  }

  @Test
  void aPathBelowAContainerIsTheListingsPrefix() {
    Policy team = guarded.otherPolicy(1);
    guarded.account().guard("/docs", policy.allows("list", 1));
    guarded.account().guard("/docs/team/", team.allows("list", 1));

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
    return cp.askForTokens(operation, guarded.account().path(within)).path("challenges.policy");
  }
}
