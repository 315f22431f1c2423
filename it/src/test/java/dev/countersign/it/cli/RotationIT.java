package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.Credentials;
import dev.countersign.client.Location;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Rolling;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.SigningKey;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Each step of a rotation is a rolling restart: two processes take turns behind one address. */
@FullSuite
class RotationIT extends CommandTest {
  private final AtomicInteger reads = new AtomicInteger();
  private final List<String> failures = new CopyOnWriteArrayList<>();

  @Test
  void bothServicesChangeTheirKeysWhileRoundsGoOn() throws IOException {
    try (Rolling<Acp> acps = new Rolling<>(Acp.create(), Acp.create());
        Rolling<Cp> cps = new Rolling<>(onSwift(), onSwift())) {
      Account books = cps.live().newAccount("books");
      String within = "/" + Testbed.unique("c");
      Location object = Location.parse(cps.live().url() + books.put(within + "/o", "data"));
      AcpUser user = acps.live().newUser();
      books.guard(within, acps.live().newPolicy(user.atLevel(1, 1)).allows("read", 1));
      environment.putAll(
          Map.of(
              "COUNTERSIGN_CP",
              cps.live().url(),
              "ST_AUTH",
              cps.live().url(),
              "ST_USER",
              books.owner().login(),
              "ST_KEY",
              books.owner().key()));
      // The client believes a descriptor for a minute, so this clock lets the test move on a
      // minute.
      AtomicReference<Duration> skipped = new AtomicReference<>(Duration.ZERO);
      CountersignClient client =
          CountersignClient.builder()
              .clock(() -> Instant.now().plus(skipped.get()))
              .acpUser(
                  URI.create(acps.live().url()),
                  new Credentials.Password(user.name(), user.password()))
              .build();
      AtomicBoolean going = new AtomicBoolean(true);
      CompletableFuture<Void> traffic =
          CompletableFuture.runAsync(
              () -> {
                while (going.get()) {
                  read(client, object);
                }
              });
      try {
        SigningKey oldAcp = acps.live().signingKey();
        SigningKey oldCp = cps.live().signingKey();
        SigningKey newAcp = SigningKey.generate(Algorithm.ES256);
        SigningKey newCp = SigningKey.generate(Algorithm.EDDSA);
        String thumbprint = newAcp.verifyingKey().thumbprint();

        roll(acps, keys(oldAcp, newAcp), cps, keys(oldCp, newCp));
        assertThat(refused(8, "guard refresh"))
            .contains("new      ES256 " + thumbprint, "nothing was changed");
        assertThat(json("guard refresh --thumbprint=" + thumbprint).get("written").asInt())
            .isEqualTo(1);
        roll(acps, keys(newAcp, oldAcp), cps, keys(newCp, oldCp));
        skipped.set(Duration.ofSeconds(61));
        roll(acps, keys(newAcp, newAcp), cps, keys(newCp, newCp));
        assertThat(run("guard refresh").err())
            .contains("retired  EdDSA " + oldAcp.verifyingKey().thumbprint());
        awaitFreshRounds();

        assertThat(json("guard show books" + within).at("/rules/0/keys"))
            .containsExactly(newAcp.verifyingKey().toJwk());
        assertThat(client.cp(object.cp()).key()).isEqualTo(newCp.verifyingKey());
      } finally {
        going.set(false);
        traffic.join();
      }
      assertThat(failures).isEmpty();
    }
  }

  private void roll(
      Rolling<Acp> acps, Map<String, String> acpKeys, Rolling<Cp> cps, Map<String, String> cpKeys) {
    CompletableFuture<Void> other =
        CompletableFuture.runAsync(() -> acps.roll(acpKeys), work -> new Thread(work).start());
    cps.roll(cpKeys);
    other.join();
    awaitFreshRounds();
  }

  private void awaitFreshRounds() {
    int before = reads.get();
    await()
        .pollDelay(Duration.ofMillis(1500))
        .until(() -> reads.get() > before + 1 || !failures.isEmpty());
  }

  private void read(CountersignClient client, Location object) {
    try {
      client.storage().stat(object);
      reads.incrementAndGet();
    } catch (IOException e) {
      failures.add(e.getMessage());
    }
    LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
  }

  private static Cp onSwift() {
    return Cp.create()
        .without("COUNTERSIGN_DATA_DIR")
        .with(Backend.swift().settings("MAIN", "books"));
  }

  private static Map<String, String> keys(SigningKey signing, SigningKey second) {
    return Map.of(
        "COUNTERSIGN_SIGNING_KEY",
        signing.toPem(),
        "COUNTERSIGN_SECOND_KEY",
        signing == second ? "" : second.toPem());
  }
}
