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
  private final GuardedFile guarded = GuardedFile.shared();
  private final Cp cp = guarded.cp();
  private final Policy first = guarded.policy();
  private final Policy second = guarded.otherPolicy(2);

  @Test
  void anyChallengesForEachRuleAndIsContentWithOne() {
    guard(Guard.Require.ANY, first.allows("read", 1), second.allows("read", 2));
    Response answer = guarded.read();
    assertThat(answer.<String>path("require")).isEqualTo("any");
    assertThat(answer.headers().getValues("WWW-Authenticate")).hasSize(2);

    for (Challenge challenge : challenged(answer, first, second)) {
      served(guarded.read(guarded.user().grant(challenge, cp.key())));
    }
  }

  @Test
  void anyStillOffersTheOtherRuleWhenOneLevelFallsShort() {
    String token = guarded.token();
    guard(Guard.Require.ANY, first.allows("read", 9), second.allows("read", 2));

    Challenge other = challenged(guarded.read(token), second).get(0);

    served(guarded.read(guarded.user().grant(other, cp.key()), token));
  }

  @Test
  void allNeedsATokenForEachRuleAndKeepsTheFirstMeanwhile() {
    guard(Guard.Require.ALL, first.allows("read", 1), second.allows("read", 2));
    Response answer = guarded.read();
    challenged(answer, first, second);
    assertThat(answer.<String>path("require")).isEqualTo("all");
    Grant one = cp.grant(guarded.user(), first, "read", guarded.file());
    String token = one.m2().token();

    Grant two = guarded.user().grant(challenged(guarded.read(one), second).get(0), cp.key());

    guarded.describe(token).then().statusCode(200);
    served(guarded.read(two, token));
    served(guarded.read(token + ", " + two.m2().token()));
    challenged(guarded.read(two.m2().token()), first);
    challenged(guarded.read(token, token), second);
  }

  @Test
  void allIsDeniedAsSoonAsOneLevelFallsShort() {
    String token = guarded.token();
    guard(Guard.Require.ALL, first.allows("read", 9), second.allows("read", 2));

    denied(guarded.read(token));
  }

  @Test
  void allCountsOnlyTheRulesThatNameTheOperation() {
    guard(Guard.Require.ALL, first.allows("read", 1), second.allows("write", 2));

    served(guarded.read(guarded.token()));
  }

  @Test
  void theGrantHeadersBelongToTheFirstToken() {
    Grant grant = guarded.grant();
    String before = guarded.challenge().token();

    denied(
        cp.withTokens(before, grant.m2().token()).headers(grant.toHeaders()).get(guarded.file()));
  }

  @Test
  void aCopyAcrossPoliciesNeedsATokenForEachSide() {
    String copy = guarded.account().container("out") + "/copy";
    guarded.account().guard("/out", second.allows("write", 2));
    String reader = guarded.token();
    String writer = cp.token(guarded.user(), second, "write", copy);

    challenged(copy(), first, second);
    challenged(copy(reader), second);
    challenged(copy(writer), first);
    guarded.account().asOwner().get(copy).then().statusCode(404);

    copy(writer, reader).then().statusCode(201);
    served(guarded.account().asOwner().get(copy));
  }

  @Test
  void aRequestHoldsUpToEightTokens() {
    String unknown = Secrets.random(32) + ",";
    String token = guarded.token();

    served(guarded.read(unknown.repeat(7) + token));
    refused(guarded.read(unknown.repeat(8) + token), 400);
  }

  private Response copy(String... tokens) {
    return cp.withTokens(tokens).header("Destination", "/out/copy").request("COPY", guarded.file());
  }

  private void guard(Guard.Require require, GuardRule... rules) {
    guarded.account().guard("/docs", new Guard(require, List.of(rules)));
  }
}
