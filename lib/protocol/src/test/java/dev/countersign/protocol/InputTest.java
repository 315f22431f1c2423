package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
  private static final String POLICY = "https://acp.example/policies/p";

  @Test
  void jsonMayNestToItsLimitButNoDeeper() {
    assertThat(Json.parse("[".repeat(16) + "]".repeat(16)).isArray()).isTrue();
    assertThatThrownBy(() -> Json.parse("[".repeat(17) + "]".repeat(17)))
        .hasMessageContaining("at most 16 deep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                   | empty
      {"a": hunter2}       | malformed JSON at line 1
      {"a": 1} {}          | text follows
      {"a": 1, "a": 2}     | Duplicate field 'a'
      {"a": 1.0}           | a must be a whole number from 0 to 9
      {"a": "1"}           | a must be a whole number
      {"a": null}          | a must be a whole number
      {"a": 18446744073709551617} | a must be a whole number
      {"b": 1}             | unknown member "b"
      []                   | the document must be an object
      """)
  void badJsonIsRefusedWithItsCauseAndWithoutItsValues(String json, String cause) {
    assertThatThrownBy(() -> JsonInput.parse(json).only("a").required("a").integer(0, 9))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"a\\u0000\"", "\"\\ud800\""})
  void textThatADatabaseWouldChangeIsRefused(String json) {
    assertThatThrownBy(() -> JsonInput.parse(json).text(9))
        .isInstanceOf(InvalidInputException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://a",
        "https://a/",
        "https://a/p/",
        "https://a/p/../x",
        "https://a//p",
        "https://a/%2e",
        "https://u@a/p",
        "https://a/p?q",
        "https://a/p#f",
        "https://a/p\"",
        "https://a/p\r\n",
        "https://a/é",
        "file:/p",
        "/p"
      })
  void aPolicyUriMeansJustWhatItSays(String uri) {
    assertThatThrownBy(() -> Urls.checkPolicy(uri)).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void challengesSurviveBeingJoinedIntoOneHeader() {
    List<Challenge> both =
        List.of(new Challenge(POLICY, "one"), new Challenge(POLICY + "2", "two"));

    assertThat(
            Challenge.fromHeader(
                both.get(0).toHeader() + ", Basic realm=\"x\", " + both.get(1).toHeader()))
        .isEqualTo(both);
  }

  @Test
  void percentCodingDecodesOnceAndKeepsPlusSigns() {
    assertThat(PercentCoding.encodePath("a b+/é%")).isEqualTo("a%20b%2B/%C3%A9%25");
    assertThat(PercentCoding.decode("a+b%2520%c3%a9%zz%4")).isEqualTo("a+b%20é%zz%4");
    assertThatThrownBy(() -> PercentCoding.decode("%FF")).hasMessageContaining("UTF-8");
  }

  @Test
  void aGuardHasAtMostEightRulesOfEightKeys() {
    List<VerifyingKey> keys =
        Stream.generate(() -> SigningKey.generate(Algorithm.EDDSA).verifyingKey())
            .limit(8)
            .toList();
    GuardRule rule =
        new GuardRule(
            POLICY, keys, Map.of(Operation.READ, Set.of(0, 255), Operation.WRITE, Set.of()));
    Guard full = new Guard(Guard.Require.ALL, Collections.nCopies(8, rule));
    assertThat(Guard.fromJson(JsonInput.of(full.toJson()))).isEqualTo(full);

    ObjectNode nineRules = full.toJson();
    nineRules.withArray("rules").add(rule.toJson());
    ObjectNode nineKeys = full.toJson();
    nineKeys.withArray("/rules/3/keys").add(keys.get(0).toJwk());

    assertThatThrownBy(() -> Guard.fromJson(JsonInput.of(nineRules)))
        .hasMessage("rules must have from 1 to 8 entries, not 9");
    assertThatThrownBy(() -> Guard.fromJson(JsonInput.of(nineKeys)))
        .hasMessageStartingWith("rules[3].keys must have");
  }
}
