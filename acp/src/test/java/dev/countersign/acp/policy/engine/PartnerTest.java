package dev.countersign.acp.policy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.policy.engine.PolicyInput.PartnerGrant;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartnerTest {
  private static final ExpressionCompiler CEL = new ExpressionCompiler();
  private static final String LAB = "https://lab.example/policies/staff";
  private static final VerifyingKey KEY = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
  private static final VerifyingKey OTHER_KEY = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
  private static final PolicyInput GUEST = holderOf(LAB, 1, KEY);
  private static final String ADMITS_LAB = "{" + partner(LAB, KEY, 1) + ", 'level': 7}";

  @Test
  void aGrantCountsOnlyWithTheRulesPolicyKeyAndLevel() {
    Policy policy = rules(ADMITS_LAB);

    assertThat(policy.decide(GUEST).granted()).contains(new GrantedLevel(7, 300));
    assertThat(policy.decide(holderOf(LAB + "2", 1, KEY)).granted()).isEmpty();
    assertThat(policy.decide(holderOf(LAB, 2, KEY)).granted()).isEmpty();
    assertThat(policy.decide(holderOf(LAB, 1, OTHER_KEY)).granted()).isEmpty();
  }

  @Test
  void aKeyOfOneRuleDoesNotReachTheLevelOfAnother() {
    Policy policy = rules(ADMITS_LAB, "{" + partner(LAB, OTHER_KEY, 2) + ", 'level': 9}");

    assertThat(policy.partners()).isEqualTo(Map.of(LAB, List.of(KEY, OTHER_KEY)));
    assertThat(policy.decide(holderOf(LAB, 2, OTHER_KEY)).granted())
        .contains(new GrantedLevel(9, 300));
    assertThat(policy.decide(holderOf(LAB, 2, KEY)).granted()).isEmpty();
  }

  @Test
  void aPartnersRuleAdmitsNoneOfTheAcpsOwnUsers() {
    Identity ann =
        new Identity(
            UUID.randomUUID(),
            "ann",
            new Profile(Set.of(), Json.object()),
            Set.of(),
            SignInMethod.PASSWORD);
    PolicyInput input =
        new PolicyInput(Optional.of(ann), Optional.empty(), Instant.EPOCH, "10.0.0.1", "");

    Evaluation evaluation = rules(ADMITS_LAB).decide(input);

    assertThat(evaluation.granted()).isEmpty();
    assertThat(evaluation.passedOver())
        .containsExactly("there is no grant from its partner at one of its levels");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'everyone': true", "'when': 'true'", "'users': ['ann']"})
  void noOtherRuleAdmitsAPartnersUser(String condition) {
    Evaluation evaluation = rules("{" + condition + ", 'level': 1}").decide(GUEST);

    assertThat(evaluation.granted()).isEmpty();
    assertThat(evaluation.passedOver()).containsExactly("it is for this ACP's own users");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'everyone': true                                   | false
          'when': 'client.address.inNetwork(`10.0.0.0/8`)'   | false
          'when': 'client.address.inNetwork(`11.0.0.0/8`)'   | true
          'when': 'user.name != `ann`'                       | true
          'users': ['ann']                                   | true
          'groups': ['staff']                                | true
          """)
  void aDenialStopsAPartnersUserUnlessItAsksAboutTheUser(String condition, boolean granted) {
    Policy policy = rules("{" + condition + ", 'deny': true}", ADMITS_LAB);

    assertThat(policy.decide(GUEST).granted().isPresent()).isEqualTo(granted);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'everyone': true", "'users': []", "'groups': []", "'when': 'user.name == `a`'"})
  void aPartnersRuleCannotAskAboutTheUser(String condition) {
    assertThatThrownBy(() -> rules("{" + partner(LAB, KEY, 1) + ", " + condition + ", 'level': 1}"))
        .isInstanceOf(InvalidRule.class)
        .hasMessageContaining("cannot ask about the user");
  }

  @Test
  void aPolicyNamesAtMostEightPartners() {
    assertThat(rules(partners(8)).partners()).hasSize(8);
    assertThatThrownBy(() -> rules(partners(9))).hasMessageContaining("at most 8 partners");
  }

  private static String[] partners(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "{" + partner(LAB + i, KEY, 1) + ", 'level': 1}")
        .toArray(String[]::new);
  }

  private static String partner(String uri, VerifyingKey key, int level) {
    return "'partner': {'policy': '%s', 'keys': [%s], 'levels': [%d]}"
        .formatted(uri, key.toJwk(), level);
  }

  /** In the rules, a single quote stands for JSON's double one, and a backtick for CEL's single. */
  private static Policy rules(String... rules) {
    String json = "{'rules': [" + String.join(",", rules) + "]}";
    return Policy.fromJson(JsonInput.parse(json.replace('\'', '"').replace('`', '\'')), CEL);
  }

  private static PolicyInput holderOf(String policy, int level, VerifyingKey signer) {
    PartnerGrant grant = new PartnerGrant(policy, level, signer);
    return new PolicyInput(Optional.empty(), Optional.of(grant), Instant.EPOCH, "10.0.0.1", "");
  }
}
