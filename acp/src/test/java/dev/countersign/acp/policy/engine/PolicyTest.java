package dev.countersign.acp.policy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Secrets;
import java.time.Instant;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
  private static final ExpressionCompiler CEL = new ExpressionCompiler();
  private static final Policy FINANCE =
      policy(
          """
          {"name": "finance", "lifetime": 200, "rules": [
            {"users": ["eve"], "deny": true},
            {"groups": ["controllers"], "level": 2},
            {"users": ["alice"], "level": 1, "lifetime": 60}]}""");

  @Test
  void theFirstRuleThatMatchesDecides() {
    assertThat(decide(FINANCE, user("alice", "controllers"))).contains(new GrantedLevel(2, 200));
    assertThat(decide(FINANCE, user("eve", "controllers"))).isEmpty();
  }

  @Test
  void aLaterDenialDoesNotUndoAnEarlierMatch() {
    Policy policy =
        rules("{'users': ['eve'], 'level': 0, 'deny': false}, {'everyone': true, 'deny': true}");
    assertThat(decide(policy, user("eve"))).contains(new GrantedLevel(0, 300));
    assertThat(decide(policy, user("bob"))).isEmpty();
  }

  @Test
  void aRulesLifetimeOverridesThePolicys() {
    assertThat(decide(FINANCE, user("alice"))).contains(new GrantedLevel(1, 60));
  }

  @Test
  void noMatchDeniesEvenAnAdmin() {
    Identity admin =
        new Identity(
            UUID.randomUUID(),
            "root",
            new Profile(Set.of(), Json.object()),
            Set.of(Role.values()),
            SignInMethod.PASSWORD);
    assertThat(decide(FINANCE, admin)).isEmpty();
    assertThat(decide(rules(""), admin)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "ann, audit, true",
    "bob, x y z legal, true",
    "ann, sales, false",
    "ann, x y z, false",
    "cid, audit, false",
    "Ann, audit, false",
    "audit, ann, false"
  })
  void everyConditionMustHoldByOneOfItsEntries(String name, String groups, boolean granted) {
    Policy policy = rules("{'users': ['ann', 'bob'], 'groups': ['audit', 'legal'], 'level': 1}");
    assertThat(decide(policy, user(name, groups.split(" ", -1))).isPresent()).isEqualTo(granted);
  }

  @Test
  void everyoneDoesNotWidenAnotherCondition() {
    Policy policy = rules("{'everyone': true, 'users': ['ann'], 'level': 1}");
    assertThat(decide(policy, user("ann"))).isPresent();
    assertThat(decide(policy, user("bob"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"users", "groups"})
  void anEmptyListHoldsForNobody(String condition) {
    assertThat(decide(rules("{'" + condition + "': [], 'level': 1}"), user("ann", "a"))).isEmpty();
  }

  @Test
  void aDenialHoldsHoweverAnAccentIsComposed() {
    Policy policy =
        rules("{'users': ['zoe\\u0308'], 'deny': true}, {'everyone': true, 'level': 1}");
    assertThat(decide(policy, user("zoë"))).isEmpty();
    assertThat(decide(policy, user("zoe"))).isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'level': 1}                                  | rules[0] has no condition
          {'deny': true}                                | rules[0] has no condition
          {'everyone': false, 'level': 1}               | rules[0].everyone must be true
          {'everyone': 'true', 'level': 1}              | rules[0].everyone must be true or false
          {'everyone': true}                            | lacks the member "level"
          {'everyone': true, 'deny': false}             | lacks the member "level"
          {'everyone': true, 'deny': true, 'level': 1}  | takes no "level"
          {'everyone': true, 'deny': true, 'lifetime': 1} | takes no "level" or "lifetime"
          {'everyone': true, 'level': 256}              | rules[0].level must be a whole number
          {'everyone': true, 'level': -1}               | rules[0].level must be a whole number
          {'everyone': true, 'level': 1.5}              | rules[0].level must be a whole number
          {'everyone': true, 'level': 1, 'lifetime': 0} | rules[0].lifetime must be a whole number
          {'everyone': true, 'level': 1, 'group': ['a']} | unknown member "group"
          {'everyone': true, 'level': 1, 'users': null} | rules[0].users must be a list
          {'users': 'eve', 'deny': true}                | rules[0].users must be a list
          {'users': ['eve '], 'deny': true}             | rules[0].users[0]: a user's name
          {'groups': ['a', ''], 'deny': true}           | rules[0].groups[1]: a group's name
          """)
  void aRuleThatMayNotMeanWhatItsAuthorMeantIsRefused(String rule, String complaint) {
    assertThatThrownBy(() -> rules(rule))
        .isInstanceOf(InvalidRule.class)
        .hasMessageContaining(complaint);
  }

  @Test
  void aRefusalSaysWhichRuleItIsAbout() {
    assertThatThrownBy(() -> rules("{'everyone': true, 'level': 1}, {'level': 1}"))
        .isInstanceOfSatisfying(InvalidRule.class, rule -> assertThat(rule.index()).isEqualTo(1));
  }

  @Test
  void aGrantLastsAsLongAsItsRuleSays() {
    assertThat(decide(rules("{'everyone': true, 'level': 1, 'lifetime': 7}"), user("ann")))
        .contains(new GrantedLevel(1, 7));
  }

  @Test
  void aPolicyKeepsItsNameAndItsContact() {
    Policy policy = policy("{\"name\": \"finance\", \"contact\": \"ann\", \"rules\": []}");
    assertThat(policy.name()).contains("finance");
    assertThat(policy.contact()).contains("ann");
  }

  @Test
  void theNamesThatAreMeantAsWrittenMustBeText() {
    assertThatThrownBy(() -> policy("{\"as_written\": [1], \"rules\": []}"))
        .hasMessageStartingWith("as_written[0]");
  }

  @Test
  void aPolicyHasAtMostAThousandRules() {
    String rule = "{'everyone': true, 'level': 1}";
    String thousand = String.join(",", Collections.nCopies(1000, rule));
    assertThat(decide(rules(thousand), user("ann"))).isPresent();
    assertThatThrownBy(() -> rules(thousand + "," + rule)).hasMessageContaining("1000 entries");
  }

  @Test
  void aPolicyHasAtMostAHundredExpressions() {
    String rule = "{'when': 'true', 'level': 1}";
    String hundred = String.join(",", Collections.nCopies(100, rule));
    assertThat(rules(hundred).expressionCount()).isEqualTo(100);
    assertThatThrownBy(() -> rules(hundred + "," + rule)).hasMessageContaining("at most 100 rules");
  }

  @Test
  void aPolicyThatListsCpsSignsForNoOther() {
    String listed = Secrets.sha256("one key");
    Policy policy =
        policy(
            "{\"cps\": [\"%s\"], \"rules\": [{\"everyone\": true, \"level\": 1}]}"
                .formatted(listed));
    assertThat(policy.decide(input(user("ann"), listed)).granted()).isPresent();
    assertThat(policy.decide(input(user("ann"), Secrets.sha256("another"))).granted()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'when': 'false'  | 2500 | rules[1] matches
          'when': 'false'  | 2501 | rules[1] cannot be evaluated: the policy takes too long
          'users': ['bob'] | 9000 | rules[1] matches
          """)
  void onlyAPolicyWithExpressionsIsStoppedAfterFiveSeconds(
      String first, long millisPerRule, String reason) {
    Policy policy = rules("{" + first + ", 'deny': true}, {'everyone': true, 'level': 1}");
    AtomicLong nanos = new AtomicLong();
    Evaluation evaluation =
        policy.decide(input(user("ann"), ""), () -> nanos.addAndGet(millisPerRule * 1_000_000));
    assertThat(evaluation.reason()).isEqualTo(reason);
    assertThat(evaluation.granted().isPresent()).isEqualTo(reason.endsWith("matches"));
  }

  @Test
  void theEvaluationSaysWhyEachEarlierRuleWasPassedOver() {
    Policy policy =
        rules(
            """
        {'users': ['bob'], 'level': 1}, {'groups': ['audit'], 'level': 1},
        {'when': 'false', 'level': 1}, {'everyone': true, 'deny': true}""");
    Evaluation evaluation = policy.decide(input(user("ann"), ""));
    assertThat(evaluation.reason()).isEqualTo("rules[3] matches, and denies");
    assertThat(evaluation.passedOver())
        .containsExactly(
            "the user is not among its users",
            "the user is in none of its groups",
            "its \"when\" is false");
  }

  private static Policy rules(String rules) {
    return policy("{\"rules\": [" + rules.replace('\'', '"') + "]}");
  }

  private static Policy policy(String json) {
    return Policy.fromJson(JsonInput.parse(json), CEL);
  }

  private static Identity user(String name, String... groups) {
    return new Identity(
        UUID.randomUUID(),
        name,
        new Profile(Set.of(groups), Json.object()),
        Set.of(),
        SignInMethod.PASSWORD);
  }

  private static Optional<GrantedLevel> decide(Policy policy, Identity user) {
    return policy.decide(input(user, "")).granted();
  }

  private static PolicyInput input(Identity user, String cp) {
    return new PolicyInput(Optional.of(user), Optional.empty(), Instant.EPOCH, "", cp);
  }
}
