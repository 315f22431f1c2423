package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.denied;
import static dev.countersign.it.protocol.Outcomes.refused;
import static dev.countersign.it.protocol.Outcomes.served;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Secrets;
import io.restassured.response.Response;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Guards with several rules, and requests that need several tokens. */
class SeveralTokensIT {
  private final Scene scene = Scene.shared();
  private final Cp cp = scene.cp();
  private final Policy first = scene.policy();
  private final Policy second = scene.otherPolicy(2);

  @Test
  void anyChallengesForEachRuleAndIsContentWithOne() {
    guard(Guard.Require.ANY, first.allows("read", 1), second.allows("read", 2));
    Response answer = scene.read();
    assertThat(answer.<String>path("require")).isEqualTo("any");
    assertThat(answer.headers().getValues("WWW-Authenticate")).hasSize(2);

    for (Challenge challenge : challenged(answer, first, second)) {
      served(scene.read(scene.user().grant(challenge, cp.key())));
    }
  }

  @Test
  void anyStillOffersTheOtherRuleWhenOneLevelFallsShort() {
    String token = scene.token();
    guard(Guard.Require.ANY, first.allows("read", 9), second.allows("read", 2));

    Challenge other = challenged(scene.read(token), second).get(0);

    served(scene.read(scene.user().grant(other, cp.key()), token));
  }

  @Test
  void allNeedsATokenForEachRuleAndKeepsTheFirstMeanwhile() {
    guard(Guard.Require.ALL, first.allows("read", 1), second.allows("read", 2));
    Response answer = scene.read();
    challenged(answer, first, second);
    assertThat(answer.<String>path("require")).isEqualTo("all");
    Grant one = cp.grant(scene.user(), first, "read", scene.file());
    String token = one.m2().token();

    Grant two = scene.user().grant(challenged(scene.read(one), second).get(0), cp.key());

    scene.describe(token).then().statusCode(200);
    served(scene.read(two, token));
    served(scene.read(token + ", " + two.m2().token()));
    challenged(scene.read(two.m2().token()), first);
    challenged(scene.read(token, token), second);
  }

  @Test
  void allIsDeniedAsSoonAsOneLevelFallsShort() {
    String token = scene.token();
    guard(Guard.Require.ALL, first.allows("read", 9), second.allows("read", 2));

    denied(scene.read(token));
  }

  @Test
  void allCountsOnlyTheRulesThatNameTheOperation() {
    guard(Guard.Require.ALL, first.allows("read", 1), second.allows("write", 2));

    served(scene.read(scene.token()));
  }

  @Test
  void theGrantHeadersBelongToTheFirstToken() {
    Grant grant = scene.grant();
    String before = scene.challenge().token();

    denied(cp.withTokens(before, grant.m2().token()).headers(grant.toHeaders()).get(scene.file()));
  }

  @Test
  void aCopyAcrossPoliciesNeedsATokenForEachSide() {
    String copy = scene.account().container("out") + "/copy";
    scene.account().guard("/out", second.allows("write", 2));
    String reader = scene.token();
    String writer = cp.token(scene.user(), second, "write", copy);

    challenged(copy(), first, second);
    challenged(copy(reader), second);
    challenged(copy(writer), first);
    scene.account().asOwner().get(copy).then().statusCode(404);

    copy(writer, reader).then().statusCode(201);
    served(scene.account().asOwner().get(copy));
  }

  @Test
  void aRequestHoldsUpToEightTokens() {
    String unknown = Secrets.random(32) + ",";
    String token = scene.token();

    served(scene.read(unknown.repeat(7) + token));
    refused(scene.read(unknown.repeat(8) + token), 400);
  }

  private Response copy(String... tokens) {
    return cp.withTokens(tokens).header("Destination", "/out/copy").request("COPY", scene.file());
  }

  private void guard(Guard.Require require, GuardRule... rules) {
    scene.account().guard("/docs", new Guard(require, List.of(rules)));
  }
}
