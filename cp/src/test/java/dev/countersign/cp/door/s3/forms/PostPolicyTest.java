package dev.countersign.cp.door.s3.forms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Refusal.Forbidden;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PostPolicyTest {
  private static final Instant END = Instant.parse("2030-01-31T12:00:00Z");
  private static final PostPolicy POLICY =
      withConditions(
          "{'bUcket': 'b'}, ['Starts-With', '$KEY', 'up/'], ['eq', '$success_action_status', 201],"
              + " ['starts-with', '$Content-Type', 'image/'], ['starts-with', '$x-amz-meta-any', ''],"
              + " ['content-length-range', 1, '20'], ['content-length-range', 0, 99]");
  private static final Form FORM =
      new Form(
          Map.of(
              "key",
              "up/x",
              "success_action_status",
              "201",
              "content-type",
              "image/png",
              "policy",
              "p",
              "x-ignore-me",
              "1"));

  @Test
  void aFormMayHoldWhatItsPolicyAllows() {
    assertThatCode(() -> POLICY.check(FORM, "b", END)).doesNotThrowAnyException();
    assertThat(List.of(POLICY.minBytes(), POLICY.maxBytes())).containsExactly(1L, 20L);
  }

  @ParameterizedTest
  @CsvSource({
    "key, down/x",
    "key, UP/x",
    "success_action_status, 2010",
    "content-type, 'image/png, text/html'",
    "x-amz-meta-other, 1",
    "success_action_redirect, https://elsewhere.example"
  })
  void andNothingElse(String field, String value) {
    assertThatThrownBy(() -> POLICY.check(FORM.with(field, value), "b", END))
        .isInstanceOf(Forbidden.class)
        .hasMessageEndingWith(field);
  }

  @Test
  void itIsForOneBucketAndForSomeTime() {
    assertThatThrownBy(() -> POLICY.check(FORM.with("bucket", "b"), "c", END))
        .hasMessageEndingWith("bucket");
    assertThatThrownBy(() -> withConditions("").check(new Form(Map.of()), "b", END))
        .hasMessageEndingWith("bucket");
    assertThatThrownBy(() -> POLICY.check(FORM, "b", END.plusSeconds(1)))
        .hasMessageContaining("expired");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "'key'",
        "{'key': ['a']}",
        "['eq', 'key', 'a']",
        "['ends-with', '$key', 'a']",
        "['content-length-range', 0]",
        "['content-length-range', -1, 0]"
      })
  void aMalformedConditionIsRefused(String condition) {
    assertThatThrownBy(() -> withConditions(condition)).isInstanceOf(InvalidInputException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'conditions': []}",
        "{'expiration': '2030-01-31 12:00', 'conditions': []}",
        "{'expiration': '2030-01-31T12:00:00Z', 'CONDITIONS': []}"
      })
  void soIsAMalformedDocument(String json) {
    assertThatThrownBy(() -> parse(json)).isInstanceOf(InvalidInputException.class);
  }

  private static PostPolicy withConditions(String conditions) {
    return parse("{'expiration': '2030-01-31T12:00:00.000Z', 'conditions': [" + conditions + "]}");
  }

  private static PostPolicy parse(String json) {
    return PostPolicy.parse(
        Base64.getMimeEncoder().encodeToString(json.replace('\'', '"').getBytes(UTF_8)));
  }
}
