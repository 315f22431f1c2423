package dev.countersign.acp.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.acp.policy.engine.Evaluation;
import dev.countersign.acp.policy.engine.GrantedLevel;
import dev.countersign.service.http.AnswerJson;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TestResultTest {
  @Test
  void aGrantHasItsLevelAndLifetime() {
    Evaluation grant = new Evaluation(Optional.of(new GrantedLevel(0, 60)), "why", List.of());

    assertThat(AnswerJson.of(TestResult.of(grant, 3)))
        .hasToString(
            """
            {"allowed":true,"level":0,"lifetime":60,"reason":"why","passed_over":[],"revision":3}\
            """);
  }

  @Test
  void aDenialHasNeither() {
    Evaluation denial = new Evaluation(Optional.empty(), "why", List.of("not this"));

    assertThat(AnswerJson.of(TestResult.of(denial, 3)))
        .hasToString(
            """
            {"allowed":false,"reason":"why","passed_over":["not this"],"revision":3}\
            """);
  }
}
