package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardTest {
  private static final GuardRule RULE =
      new GuardRule(
          "https://acp.example/p",
          List.of(SigningKey.generate(Algorithm.EDDSA).verifyingKey()),
          Map.of(Operation.WRITE, Set.of(1)));

  @Test
  void aPublicGuardNeedsNoRules() {
    Guard guard = parse("{'public': ['list', 'read'], 'inherit': true}");

    assertThat(guard.toJson().toString().replace('"', '\''))
        .isEqualTo("{'require':'any','public':['read','list'],'inherit':true,'rules':[]}");
    assertThat(Guard.fromJson(JsonInput.of(guard.toJson()))).isEqualTo(guard);
    assertThat(Operation.values())
        .filteredOn(guard::names)
        .containsExactly(Operation.READ, Operation.LIST);
    assertThat(guard.withRules(List.of(RULE)))
        .isEqualTo(new Guard(Guard.Require.ANY, List.of(RULE), guard.publicOperations(), true));
  }

  @Test
  void anyOtherGuardIsWrittenAsOlderReadersExpect() {
    assertThat(new Guard(Guard.Require.ANY, List.of(RULE)).toJson().fieldNames())
        .toIterable()
        .containsExactly("require", "rules");
  }

  @Test
  void noConstructorMakesAChangePublic() {
    assertThatThrownBy(
            () -> new Guard(Guard.Require.ANY, List.of(), Set.of(Operation.WRITE), false))
        .hasMessageContaining("only read and list");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'public': ['read', 'write']}       | public[1]: only read and list can be public
          {'public': true}                    | public must be a list
          {'public': [], 'rules': []}         | rules must have from 1
          {'inherit': true}                   | lacks the member
          {'public': ['read'], 'inherit': 1}  | inherit must be true or false
          """)
  void aBadGuardNamesItsFault(String json, String complaint) {
    assertThatThrownBy(() -> parse(json)).hasMessageContaining(complaint);
  }

  private static Guard parse(String json) {
    return Guard.fromJson(JsonInput.parse(json.replace('\'', '"')));
  }
}
