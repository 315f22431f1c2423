package dev.countersign.acp.policy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import java.time.Instant;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompiledExpressionTest {
  private static final ExpressionCompiler CEL = new ExpressionCompiler();
  private static final Identity ANN =
      new Identity(
          UUID.randomUUID(),
          "corp:ann",
          new Profile(
              Set.of("corp:audit"),
              Json.parse("{\"grade\": 3, \"score\": 1.5, \"sites\": [\"oslo\"], \"staff\": true}")),
          Set.of(),
          SignInMethod.LDAP);
  private static final PolicyInput QUESTION =
      new PolicyInput(
          Optional.of(ANN),
          Optional.empty(),
          Instant.parse("2030-01-07T08:30:00Z"),
          "10.1.2.3",
          "cp-key");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "user.name == 'corp:ann' && user.source == 'corp' && user.method == 'ldap'",
        "'corp:audit' in user.groups && user.groups.all(g, g.startsWith('corp:'))",
        "user.attributes.grade + 1 >= 4 && user.attributes.score > 1 && user.attributes.staff",
        "user.attributes.sites.exists(s, s in ['oslo', 'rome']) && !has(user.attributes.desk)",
        "now.getHours('Europe/Oslo') == 9 && now.getDayOfWeek() == 1 && now < timestamp('2031-01-01T00:00:00Z')",
        "client.address.inNetwork('10.0.0.0/8') && !client.address.inNetwork('fd00::/8')",
        "cp.thumbprint.matches('^cp-[a-z]{3}$')",
        "cp.thumbprint.matches('[a-z]{2}-[a-z]{3}') && !cp.thumbprint.matches('a{198}')"
      })
  void holdsAndItsNegationDoesNot(String expression) {
    assertThat(CEL.compile(expression).holdsFor(QUESTION)).isTrue();
    assertThat(CEL.compile("!(" + expression + ")").holdsFor(QUESTION)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      true && user.nmae == 'a'            | line 1, column 9: undeclared
      user.name ==                        | line 1, column
      user.name                           | expected type 'bool'
      object.name == 'a'                  | undeclared
      user.name + user.name == 'a'        | does not join
      [user.groups, user.groups] == []    | only constants
      {'a': user.name} == {}              | only constants
      user.name.matches('a{199}')         | too large
      user.name.matches('a{1}b{1}c{1}')   | more than two counted repeats
      user.groups.map(g, g) == []         | undeclared
      user.name.matches('(')              | the pattern is wrong
      user.name.matches('a{900}')         | too large
      user.name.matches(user.source)      | takes a constant
      client.address.inNetwork('10/8')    | no IP address
      """)
  void isRefusedWhenItIsSaved(String expression, String complaint) {
    assertThatThrownBy(() -> CEL.compile(expression))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(complaint);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "user.attributes.desk == 'a'",
        "1 / (user.attributes.grade - 3) == 1",
        "user.attributes.grade",
        "[1,2,3,4,5,6,7].all(a, [1,2,3,4,5,6,7].all(b, [1,2,3,4,5,6,7].all(c, [1,2,3,4,5,6,7].all(d, true))))"
      })
  void anErrorInADenyRuleDenies(String expression) {
    ObjectNode json =
        (ObjectNode)
            Json.parse("{\"rules\": [{\"deny\": true}, {\"everyone\": true, \"level\": 1}]}");
    ((ObjectNode) json.at("/rules/0")).put("when", expression);
    Evaluation evaluation = Policy.fromJson(JsonInput.of(json), CEL).decide(QUESTION);
    assertThat(evaluation.granted()).isEmpty();
    assertThat(evaluation.reason()).startsWith("rules[0] cannot be evaluated");
  }

  @Test
  void anExpressionMayUseFourPatternsAndNoMore() {
    String four = String.join(" && ", Collections.nCopies(4, "user.name.matches('ann')"));
    assertThat(CEL.compile(four).holdsFor(QUESTION)).isTrue();
    assertThatThrownBy(() -> CEL.compile(four + " && user.name.matches('a')"))
        .hasMessageContaining("at most 4 times");
  }
}
