package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A database and a data folder belong to each other, and to one CP at a time. */
@FullSuite
class OneProcessIT {
  private static final String DATA_DIR = "COUNTERSIGN_DATA_DIR";

  @TempDir Path copy;
  @TempDir Path unrelated;

  @Test
  void aSecondCpAndAWrongFolderAreRefusedAndHarmNothing() throws IOException {
    try (Cp first = Cp.create().plainHttp().with("COUNTERSIGN_SWEEP_SECONDS", 1).start();
        Cp sameDatabase = Cp.create().plainHttp();
        Cp newDatabase = Cp.create().plainHttp()) {
      Account account = first.newAccount();
      String object = account.put("/c/o", "text");
      Path file = new DataFolder(first).fileOf("o");
      for (String setting : List.of("URL", "USER", "PASSWORD")) {
        sameDatabase.with("COUNTERSIGN_DB_" + setting, first.setting("COUNTERSIGN_DB_" + setting));
      }
      Finished.run("cp", "-R", first.dataDir() + "/.", copy.toString()).succeeded();

      assertRefused(
          sameDatabase.with(DATA_DIR, copy),
          "COUNTERSIGN_DB_URL names a database that another CP is using",
          newDatabase.with(DATA_DIR, first.dataDir()),
          DATA_DIR + " belongs to another database");
      assertThat(account.asOwner().get(object).asString()).isEqualTo("text");

      assertStopsOnceReplaced(first);
      Files.delete(copy.resolve("store-id"));
      assertRefused(
          sameDatabase.with(DATA_DIR, unrelated),
          DATA_DIR + " is not this database's folder",
          newDatabase.with(DATA_DIR, copy),
          DATA_DIR + " holds objects' files that this new database knows nothing of");
      assertThat(unrelated).isEmptyDirectory();
      assertThat(copy.resolve(first.dataDir().relativize(file))).hasContent("text");
    }
  }

  /** Leaves the mark that another CP would, had it started while this one was cut off. */
  private static void assertStopsOnceReplaced(Cp cp) {
    ProcessHandle process = ProcessHandle.of(cp.pid()).orElseThrow();
    cp.database().run("update local_store set holder = gen_random_uuid()");
    await().atMost(Duration.ofSeconds(30)).until(() -> !process.isAlive());
    assertThat(cp.log()).contains("Stopping: another CP has taken the store");
  }

  /** Two at a time, since a start takes seconds. */
  private static void assertRefused(Cp one, String reason, Cp other, String otherReason) {
    CompletableFuture<Finished> beside = CompletableFuture.supplyAsync(other::failToStart);
    assertRefused(one.failToStart(), reason);
    assertRefused(beside.join(), otherReason);
  }

  private static void assertRefused(Finished start, String reason) {
    assertThat(start.out()).contains("Cannot start: " + reason).doesNotContain("\tat ");
    assertThat(start.code()).isEqualTo(78);
  }
}
