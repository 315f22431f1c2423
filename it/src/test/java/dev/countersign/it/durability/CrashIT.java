package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ObjectVersion;

/** {@code -Dcrash.rounds} and {@code -Dcrash.seed} make a longer or another run. */
@FullSuite
class CrashIT {
  private static final int ROUNDS = Integer.getInteger("crash.rounds", 2);
  private static final long SEED = Long.getLong("crash.seed", 1);
  private static final int WRITERS = 8;
  private static final String VERSIONED = "versioned";

  private static Cp cp;
  private static DataFolder folder;

  @BeforeAll
  static void start() {
    cp =
        Cp.create()
            .plainHttp()
            .with("COUNTERSIGN_ORPHAN_GRACE_SECONDS", 1)
            .with("COUNTERSIGN_LIFECYCLE_DAY_SECONDS", 1)
            .start();
    folder = new DataFolder(cp);
  }

  @AfterAll
  static void stop() {
    cp.close();
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void acknowledgedWritesSurviveKillsAndOrphansAreSwept() {
    Account account = cp.newAccount();
    RandomWriter.CONTAINERS.forEach(container -> account.container(container.substring(1)));
    Random random = new Random(SEED);
    List<RandomWriter> writers =
        IntStream.range(0, WRITERS).mapToObj(i -> new RandomWriter(i, random.nextLong())).toList();

    for (int round = 0; round < ROUNDS; round++) {
      List<Owner> owners = writers.stream().map(writer -> new Owner(account)).toList();
      killUnderLoad(
          100 + random.nextInt(300),
          (i, acknowledged) -> writers.get(i).write(owners.get(i), acknowledged));
      owners.forEach(Owner::close);
      folder.plantOrphan();
      restartAndSweep();

      Map<String, String> stored = readEverything(account);
      writers.forEach(writer -> writer.check(stored));
      folder.assertOneFileForEachObject();
    }
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void versionsCompletionsAndLifecycleRulesSurviveKills() {
    Account account = cp.newAccount();
    enableVersions(account);
    AgingWriter aging = new AgingWriter(VERSIONED);
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      aging.setRule(s3);
    }
    Random random = new Random(SEED);
    List<HistoryWriter> writers =
        IntStream.range(0, WRITERS)
            .mapToObj(i -> new HistoryWriter(VERSIONED, i, random.nextLong()))
            .toList();

    for (int round = 0; round < ROUNDS; round++) {
      try (S3Client s3 = S3Door.ofOwner(account).client()) {
        CompletableFuture<Void> overwrites = Crowd.start(1, i -> aging.write(s3));
        await()
            .atMost(Duration.ofMinutes(1))
            .until(() -> aging.ruleIsAtWork() || overwrites.isDone());
        killUnderLoad(
            60 + random.nextInt(100), (i, acknowledged) -> writers.get(i).write(s3, acknowledged));
        overwrites.join();
      }
      restartAndSweep();

      try (S3Client s3 = S3Door.ofOwner(account).client()) {
        writers.forEach(writer -> writer.check(s3));
        aging.check(s3);
        assertTotalsMatchListings(account, s3);
      }
      await().untilAsserted(folder::assertOneFileForEachObject);
    }
  }

  @Test
  void aCommitThatOutlivesItsCpKeepsItsFileAndNoneFollowsTheSweeper()
      throws SQLException, IOException {
    Account account = cp.newAccount();
    String path = account.put("/c/late", "old");
    Path replaced = folder.fileOf("late");
    Path orphan = folder.plantOrphan();
    Path stranger = Files.writeString(orphan.resolveSibling("notes.txt"), "not the CP's");

    try (HeldTransaction held = HeldTransaction.locking(cp, "late")) {
      CompletableFuture<?> put = Crowd.inBackground(account, owner -> owner.put("/c/late", "new"));
      held.awaitWaiting(1);
      cp.kill();
      assertThatThrownBy(put::join).hasRootCauseInstanceOf(IOException.class);
      restartAndSweep();
    }
    folder.awaitCommit("late", "new");

    assertThat(account.asOwner().get(path).asString()).isEqualTo("new");
    assertThat(orphan).doesNotExist();
    assertThat(stranger).exists();
    String commitOfTheOrphan =
        """
        select put_object(jsonb_populate_record(o, jsonb_build_object('blob', ?::text)), false)
        from objects o where name = 'late'""";
    assertThatThrownBy(() -> cp.database().run(commitOfTheOrphan, orphan.getFileName().toString()))
        .rootCause()
        .hasMessageContaining("swept away");
    Files.delete(stranger);
    Files.delete(replaced);
  }

  private static void enableVersions(Account account) {
    account
        .asOwner()
        .header("X-Versions-Enabled", "true")
        .put(account.path("/" + VERSIONED))
        .then()
        .statusCode(201);
  }

  private static void assertTotalsMatchListings(Account account, S3Client s3) {
    long objects = s3.listObjectsV2(list -> list.bucket(VERSIONED)).keyCount();
    long bytes =
        s3.listObjectVersionsPaginator(list -> list.bucket(VERSIONED)).versions().stream()
            .mapToLong(ObjectVersion::size)
            .sum();
    try (Owner owner = new Owner(account)) {
      assertThat(owner.totals("/" + VERSIONED)).containsExactly(objects, bytes);
    }
  }

  /** Each writer gets its number, and counts the writes that were acknowledged. */
  private static void killUnderLoad(int writes, BiConsumer<Integer, AtomicInteger> writer) {
    AtomicInteger acknowledged = new AtomicInteger();
    CompletableFuture<Void> load = Crowd.start(WRITERS, i -> writer.accept(i, acknowledged));
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(1))
        .until(() -> acknowledged.get() >= writes || load.isDone());
    cp.kill();
    load.join();
    assertThat(acknowledged).hasValueGreaterThanOrEqualTo(writes);
  }

  private static void restartAndSweep() {
    long before = sweeps();
    cp.start();
    await().atMost(Duration.ofMinutes(1)).until(() -> sweeps() > before);
  }

  private static long sweeps() {
    return cp.log().lines().filter(line -> line.contains("Swept the data folder")).count();
  }

  /** The MD5 of what each listed path gives, once the listing and the totals agree with it. */
  private static Map<String, String> readEverything(Account account) {
    Map<String, String> stored = new TreeMap<>();
    try (Owner owner = new Owner(account)) {
      for (String container : RandomWriter.CONTAINERS) {
        JsonNode listing = Json.parse(owner.read(container + "?format=json"));
        long bytes = 0;
        for (JsonNode entry : listing) {
          String path = container + "/" + entry.path("name").asText();
          String text = owner.read(path);
          assertThat(Texts.md5(text)).isEqualTo(entry.path("hash").asText());
          stored.put(path, Texts.md5(text));
          bytes += text.length();
        }
        assertThat(owner.totals(container)).containsExactly((long) listing.size(), bytes);
      }
    }
    return stored;
  }
}
