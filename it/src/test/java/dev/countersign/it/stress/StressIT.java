package dev.countersign.it.stress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Server;
import dev.countersign.protocol.Secrets;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Floods and overload, each for a few seconds, against services of the test's own on loopback. */
@FullSuite
class StressIT {
  private static final Duration FLOOD = Duration.ofSeconds(6);
  private static final int RATE = 20;

  private static Cp cp;

  private final Account account = cp.newAccount();

  @BeforeAll
  static void start() {
    cp =
        Cp.create()
            .plainHttp()
            .without("COUNTERSIGN_LOG_LEVEL")
            .with(
                Map.of(
                    "COUNTERSIGN_CHALLENGES_PER_SECOND",
                    "" + RATE,
                    "COUNTERSIGN_MAX_CONNECTIONS",
                    "900"))
            .start();
  }

  @AfterAll
  static void stop() {
    cp.close();
    assertThat(cp.log()).doesNotContain("OutOfMemory", " ERROR ");
  }

  @Test
  void floodsOfStrangersAndOfWrongPasswordsLeaveConsumersAlone() {
    String object = account.put("/c/o", "hello");
    Consumer consumer = Consumer.of(account, "/c", "read");
    Set<Integer> strangers = ConcurrentHashMap.newKeySet();
    Set<Integer> guessers = ConcurrentHashMap.newKeySet();
    Set<Integer> consumers = ConcurrentHashMap.newKeySet();
    Instant start = Instant.now();
    long before = cp.database().count("tokens");

    CompletableFuture.allOf(
            flood(cp, "127.0.0.2", strangers, n -> List.of("GET " + object)),
            flood(
                cp,
                "127.0.0.2",
                strangers,
                n -> List.of("GET " + object, "X-Auth-Token: ct_" + Secrets.random(24))),
            flood(
                cp,
                "127.0.0.3",
                guessers,
                n -> List.of("GET /auth/v1.0", "X-Auth-User: a:u" + n, "X-Auth-Key: wrong")),
            flood(
                cp,
                "127.0.0.2",
                consumers,
                n -> List.of("GET " + object, "X-Auth-Token: " + consumer.token())))
        .join();

    assertThat(consumers).containsExactly(200);
    assertThat(strangers).containsExactlyInAnyOrder(401, 429);
    assertThat(guessers).isSubsetOf(401, 429, 503).contains(401);
    long seconds = Duration.between(start, Instant.now()).toSeconds() + 1;
    assertThat(cp.database().count("tokens") - before).isLessThanOrEqualTo(RATE * (10 + seconds));
  }

  @Test
  void aFloodOfWrongPasswordsAtTheAcpLeavesSessionsAlone() {
    try (Acp acp = Acp.create().plainHttp().without("COUNTERSIGN_LOG_LEVEL").start()) {
      AcpUser user = acp.newUser();
      String session = "Authorization: Bearer " + user.session();
      String wrong =
          "Authorization: Basic "
              + Base64.getEncoder().encodeToString((user.name() + ":wrong").getBytes(UTF_8));
      Set<Integer> guessers = ConcurrentHashMap.newKeySet();
      Set<Integer> signedIn = ConcurrentHashMap.newKeySet();

      CompletableFuture.allOf(
              flood(acp, "127.0.0.3", guessers, n -> List.of("GET /sessions/self", wrong)),
              flood(acp, "127.0.0.3", signedIn, n -> List.of("GET /sessions/self", session)))
          .join();

      assertThat(signedIn).containsExactly(200);
      assertThat(guessers).containsExactlyInAnyOrder(401, 429);
      user.withPassword().post("/sessions").then().statusCode(201);
    }
  }

  @Test
  void moreUploadsThanFitInMemoryGet503AndTheRestFinish() {
    account.put("/c/small", "hello");
    List<RawHttp> uploads = Stream.generate(cp::raw).limit(600).toList();
    Map<Integer, List<RawHttp>> byStatus =
        uploads.stream().collect(Collectors.groupingBy(http -> announceUpload(http, 1 << 20)));

    assertThat(byStatus).containsOnlyKeys(100, 503);
    assertThat(account.asOwner().get(account.path("/c/small")).asString()).isEqualTo("hello");
    assertThat(byStatus.get(100).get(0).send(new byte[1 << 20]).read().status()).isEqualTo(201);

    uploads.forEach(RawHttp::close);
    await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () ->
                account.asOwner().body(new byte[1 << 20]).put(account.path("/c/big")).statusCode()
                    == 201);
  }

  @Test
  void uploadsThatOutrunTheDiskNeverExhaustTheHeap() {
    account.container("c");
    byte[] body = new byte[4 << 20];
    Set<Integer> statuses = ConcurrentHashMap.newKeySet();
    List<RawHttp> uploads = Stream.generate(cp::raw).limit(300).toList();
    List<RawHttp> admitted = new ArrayList<>();
    for (RawHttp http : uploads) {
      int status = announceUpload(http, body.length);
      if (status == 100) {
        admitted.add(http);
      } else {
        statuses.add(status);
      }
    }

    Crowd.start(admitted.size(), i -> statuses.add(admitted.get(i).send(body).read().status()))
        .join();

    uploads.forEach(RawHttp::close);
    assertThat(statuses).containsExactlyInAnyOrder(201, 503);
  }

  @Test
  void idleAndStalledConnectionsAreClosedAndThereIsALimitToThem() {
    try (Cp strict =
        Cp.create()
            .plainHttp()
            .with(Map.of("COUNTERSIGN_IDLE_SECONDS", "8", "COUNTERSIGN_MAX_CONNECTIONS", "32"))
            .start()) {
      Account own = strict.newAccount();
      String object = own.put("/c/o", "old");
      List<RawHttp> waiting =
          new ArrayList<>(
              List.of(
                  strict.raw().send("GET /in"),
                  strict
                      .raw()
                      .head(
                          "PUT " + object,
                          "X-Auth-Token: " + own.owner().session(),
                          "Content-Length: 9")
                      .send("half")));
      Stream.generate(() -> strict.raw().head("GET /healthcheck")).limit(40).forEach(waiting::add);
      await()
          .untilAsserted(
              () -> {
                try (RawHttp tooMany = strict.raw()) {
                  assertThatThrownBy(() -> tooMany.head("GET /healthcheck").read())
                      .hasCauseInstanceOf(IOException.class);
                }
              });

      assertThat(waiting.subList(0, 3))
          .allSatisfy(http -> assertThat(http.input().readAllBytes()).hasSizeLessThan(1000));
      waiting.forEach(RawHttp::close);
      await().ignoreExceptions().until(() -> own.asOwner().get(object).asString().equals("old"));
    }
  }

  private int announceUpload(RawHttp http, int bytes) {
    return http.head(
            "PUT " + account.path("/c/big"),
            "X-Auth-Token: " + account.owner().session(),
            "Content-Length: " + bytes,
            "Expect: 100-continue")
        .read()
        .status();
  }

  private static CompletableFuture<Void> flood(
      Server<?> server, String from, Set<Integer> statuses, IntFunction<List<String>> request) {
    Instant end = Instant.now().plus(FLOOD);
    return Crowd.start(
        8,
        client -> {
          try (RawHttp http = RawHttp.connect(server.url(), from)) {
            // A slow machine gets the time that it needs to run into the limits.
            for (int n = 0; n < 40 || Instant.now().isBefore(end); n++) {
              List<String> lines = request.apply(client);
              statuses.add(
                  http.head(lines.get(0), lines.subList(1, lines.size()).toArray(String[]::new))
                      .read()
                      .status());
            }
          }
        });
  }
}
