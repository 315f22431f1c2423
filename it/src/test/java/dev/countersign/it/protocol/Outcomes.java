package dev.countersign.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Challenge;
import io.restassured.response.Response;
import java.util.List;
import java.util.stream.Stream;

/** The three ways in which a CP answers a consumer, as assertions. */
final class Outcomes {
  private Outcomes() {}

  static void served(Response answer) {
    assertThat(answer.statusCode()).as(answer.asString()).isEqualTo(200);
    assertThat(answer.asString()).isEqualTo(GuardedFile.CONTENT);
  }

  static void denied(Response answer) {
    refused(answer, 403);
    assertThat(headerChallenges(answer)).isEmpty();
  }

  /** A 401 whose headers and body carry the same challenges, one for each of these policies. */
  static List<Challenge> challenged(Response answer, Policy... policies) {
    refused(answer, 401);
    List<Challenge> challenges = headerChallenges(answer);
    assertThat(challenges)
        .isEqualTo(Http.challenges(answer))
        .extracting(Challenge::policy)
        .containsExactlyInAnyOrderElementsOf(Stream.of(policies).map(Policy::uri).toList());
    return challenges;
  }

  static void refused(Response answer, int status) {
    assertThat(answer.statusCode()).as(answer.asString()).isEqualTo(status);
    assertThat(answer.contentType()).startsWith("application/problem+json");
    assertThat(answer.<String>path("detail")).isNotBlank();
    assertThat(answer.asString()).doesNotContain(GuardedFile.CONTENT);
  }

  private static List<Challenge> headerChallenges(Response answer) {
    return answer.headers().getValues("WWW-Authenticate").stream()
        .flatMap(line -> Challenge.fromHeader(line).stream())
        .toList();
  }
}
