package dev.countersign.cp.door.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Invalid;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GuardGridTest {
  private static final String KEY = "{}";

  @Test
  void aRefusedKeyIsShownAtItsRule() {
    GuardForm form = formWithKeys(KEY, "not a key");

    GuardGrid grid = GuardGrid.of(form, Failure.of(catchThrowable(form::toGuard)));

    assertThat(grid.rules().get(0).fault()).isNull();
    assertThat(grid.rules().get(1).fault()).startsWith("the key must be pasted");
  }

  @Test
  void aRefusedMemberIsShownAtItsRule() {
    GuardForm form = formWithKeys(KEY);

    GuardGrid grid = GuardGrid.of(form, Failure.of(catchThrowable(form::toGuard)));

    assertThat(grid.rules().get(0).fault()).startsWith("keys[0]");
  }

  @Test
  void aSentenceAloneMarksNoRule() {
    assertThat(GuardGrid.of(formWithKeys(KEY), new Invalid("rules[0] is odd")).marksARule())
        .isFalse();
  }

  private static GuardForm formWithKeys(String... keys) {
    return new GuardForm(
        false,
        Stream.of(keys)
            .map(
                key ->
                    new GuardForm.Rule("https://acp.example/policies/1", key, Map.of(), Set.of()))
            .toList(),
        Set.of(),
        false);
  }
}
