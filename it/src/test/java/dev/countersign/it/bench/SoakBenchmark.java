package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.LiveHeap;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Ten minutes of mixed work, with each service's memory and open files at every minute. */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class SoakBenchmark {
  private static final int MINUTES = Integer.getInteger("bench.minutes", 10);
  private static final String SMALL = Texts.of("small", 1024);
  private static final String LARGE = Texts.of("large", 1 << 20);

  private final Table table =
      new Table(
          "soak",
          "Minute",
          "Loops",
          "CP RSS: heap + rest, MiB",
          "CP files",
          "ACP RSS: heap + rest, MiB",
          "ACP files",
          "Token rows",
          "Live heaps, MiB");
  private final AtomicLong loops = new AtomicLong();
  private volatile boolean done;

  @Test
  void soak() {
    try (Cp cp = Bench.cp().launch();
        Acp acp = Bench.asShipped(Acp.create()).start()) {
      Account account = cp.start().newAccount();
      account.put("/c/o", SMALL);
      AcpUser user = acp.newUser();
      account.guard("/c", acp.newPolicy(user.atLevel(1, 5)).allows("read", 1));
      CompletableFuture<Void> load =
          Crowd.start(8, client -> work(account, acp, user, "/c/" + client));
      for (int minute = 1; minute <= MINUTES && !load.isDone(); minute++) {
        await().pollDelay(Duration.ofMinutes(1)).atMost(Duration.ofMinutes(2)).until(() -> true);
        table.row(
            minute,
            loops.get(),
            resident(cp),
            openFiles(cp),
            resident(acp),
            openFiles(acp),
            cp.database().count("tokens"),
            minute == 1 || minute == MINUTES ? liveHeaps(cp, acp) : "");
      }
      done = true;
      load.join();
    }
  }

  /**
   * One connection lasts throughout. Each loop has new ones, a round, writes, reads through three
   * doors, a listing, and transfers that are dropped.
   */
  private void work(Account account, Acp acp, AcpUser user, String own) {
    S3Door s3 = S3Door.ofOwner(account);
    try (Owner owner = new Owner(account)) {
      while (!done) {
        try (Owner quitter = new Owner(account);
            Rounds rounds = new Rounds(account.cp(), acp, user)) {
          assertThat(rounds.read(account.path("/c/o"))).isEqualTo(SMALL);
          owner.store(own, LARGE);
          assertThat(owner.read(own).length()).isEqualTo(LARGE.length());
          assertThat(owner.read("/c?format=json")).contains("\"o\"");
          assertThat(Signed.of(account.cp(), s3, "GET", "/c/o", Map.of(), "").send().body())
              .isEqualTo(SMALL);
          assertThat(
                  account
                      .asOwner()
                      .header("Depth", "1")
                      .request("PROPFIND", "/dav/" + account.name() + "/c/")
                      .statusCode())
              .isEqualTo(207);
          if (loops.incrementAndGet() % 2 == 0) {
            quitter.begin("GET", own).readHead();
          } else {
            quitter.begin("PUT", own, "Content-Length: 999999").send(SMALL);
          }
        }
      }
    }
  }

  private static String resident(Server<?> server) {
    if (Testbed.programs().isNative()) {
      return Long.toString(Bench.rssMib(server.pid()));
    }
    long heap = ResidentHeap.mibOf(server);
    return heap + " + " + (Bench.rssMib(server.pid()) - heap);
  }

  /** Only at the ends, since a forced collection would flatten the resident size between them. */
  private static String liveHeaps(Cp cp, Acp acp) {
    return Testbed.programs().isNative() ? "" : LiveHeap.mibOf(cp) + " and " + LiveHeap.mibOf(acp);
  }

  private static long openFiles(Server<?> server) {
    return Testbed.unchecked(
        () -> {
          try (Stream<Path> files =
              Files.list(Path.of("/proc", Long.toString(server.pid()), "fd"))) {
            return files.count();
          }
        });
  }
}
