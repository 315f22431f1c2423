package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.served;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Grant;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Requests without a token cannot grow the Token Table without bound. */
@FullSuite
class ChallengeLimitsIT {
  private static final int BURST = 10;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Cp CP =
      Cp.create()
          .with("COUNTERSIGN_CHALLENGES_PER_SECOND", 1)
          .with("COUNTERSIGN_CHALLENGE_SECONDS", 10)
          .with("COUNTERSIGN_SWEEP_SECONDS", 1)
          .with("COUNTERSIGN_MAX_LIFETIME_SECONDS", 120);

  private final GuardedFile guarded = GuardedFile.at(CP.start(), Acp.shared());
  private final TokenTable table = new TokenTable(CP);

  @AfterAll
  static void stop() {
    CP.close();
  }

  @Test
  void aFloodFromOneAddressIsHeldBackAndHarmsNobodyElse() {
    String flooder = "127.0.0.2";
    String token = guarded.token();
    long rowsBefore = table.size();
    Instant start = Instant.now();

    List<RawHttp.Answer> answers =
        IntStream.range(0, 6 * BURST)
            .mapToObj(n -> read(flooder, "X-Forwarded-For: 192.0.2." + n))
            .toList();

    long allowed = BURST + Duration.between(start, Instant.now()).toSeconds() + 1;
    Map<Integer, List<RawHttp.Answer>> byStatus =
        answers.stream().collect(Collectors.groupingBy(RawHttp.Answer::status));
    assertThat(byStatus).containsOnlyKeys(401, 429);
    assertThat(byStatus.get(401)).hasSizeBetween(BURST, (int) allowed);
    assertThat(table.size()).isLessThanOrEqualTo(rowsBefore + allowed);
    assertThat(byStatus.get(429))
        .allSatisfy(answer -> assertThat(answer.header("Retry-After")).matches("[1-9][0-9]*"))
        .allSatisfy(answer -> assertThat(answer.header("WWW-Authenticate")).isEmpty());

    assertThat(read(flooder, "X-Auth-Token: " + token).status()).isEqualTo(200);
    assertThat(read("127.0.0.3").status()).isEqualTo(401);
    await().atMost(PATIENCE).until(() -> read(flooder).status() == 401);
  }

  @Test
  void askingForTokensCountsTowardsTheSameLimit() {
    String body = "{\"operation\": \"read\", \"path\": \"%s\"}".formatted(guarded.file());
    String[] headers = {"Content-Type: application/json", "Content-Length: " + body.length()};
    try (RawHttp connection = RawHttp.connect(CP.url(), "127.0.0.4")) {
      Stream<Integer> statuses =
          Stream.generate(
              () -> connection.head("POST /tokens", headers).send(body).read().status());

      assertThat(statuses.limit(4 * BURST)).containsOnly(201, 429);
    }
  }

  @Test
  void aChallengeThatIsNotMetInTimeIsSweptWhileALiveTokenStays() {
    String live = guarded.token();
    Grant late = guarded.grant();
    assertThat(table.row(late.m2().token())).isPresent();

    await().atMost(PATIENCE).until(() -> table.row(late.m2().token()).isEmpty());

    challenged(guarded.read(late), guarded.policy());
    assertThat(table.row(live)).isPresent();
    served(guarded.read(live));
  }

  @Test
  void theMaximumLifetimeIsASetting() {
    assertThat(guarded.describe(guarded.token()).<Integer>path("expires_in")).isBetween(60, 120);
  }

  private RawHttp.Answer read(String source, String... headers) {
    try (RawHttp connection = RawHttp.connect(CP.url(), source)) {
      return connection.head("GET " + guarded.file(), headers).read();
    }
  }
}
