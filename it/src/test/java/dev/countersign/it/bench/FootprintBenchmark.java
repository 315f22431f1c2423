package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.Programs;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Start-up time and memory. With {@code -Dnative}, of the binaries. */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class FootprintBenchmark {
  private static final int STARTS = 7;
  private static final int CLIENTS = 32;
  private static final Duration LOAD = Duration.ofSeconds(20);
  private static final String BODY = Texts.of("body", 1024);

  private final Table table =
      new Table("footprint", "Program", "Ready, ms", "Idle RSS, MiB", "Peak RSS under load, MiB");

  @Test
  void startAndServe() {
    try (Cp cp = Bench.cp().start();
        Acp acp = Bench.asShipped(Acp.create()).start()) {
      List<Server<?>> servers = List.of(cp, acp);
      List<Double> ready =
          servers.stream().map(server -> median(() -> millisToReady(server))).toList();
      List<Long> idle = servers.stream().map(Bench::peakRssMib).toList();
      load(cp, acp);
      for (int i = 0; i < servers.size(); i++) {
        table.row(
            i == 0 ? "CP" : "ACP", ready.get(i), idle.get(i), Bench.peakRssMib(servers.get(i)));
      }
    }
    ProcessBuilder help =
        new ProcessBuilder(Programs.concat(Testbed.programs().cli(List.of()), List.of("--help")))
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    table.row(
        "`countersign --help`",
        median(
            () ->
                1000
                    * Bench.seconds(
                        () ->
                            assertThat(Testbed.unchecked(() -> help.start().waitFor())).isZero())),
        "",
        "");
  }

  private static double median(Supplier<Double> sample) {
    return Bench.median(Stream.generate(sample).limit(STARTS).toList());
  }

  /** From the launch to the first 200 of the readiness probe. */
  private static double millisToReady(Server<?> server) {
    server.stop();
    String management =
        "http://" + Ports.HOST + ":" + server.setting("COUNTERSIGN_MANAGEMENT_PORT");
    return 1000
        * Bench.seconds(
            () -> {
              server.launch();
              while (!isReady(management)) {
                LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
              }
            });
  }

  private static boolean isReady(String management) {
    try (RawHttp probe = RawHttp.connect(management, Ports.HOST)) {
      return probe.head("GET /health/ready").read().status() == 200;
    } catch (IllegalStateException notListening) {
      return false;
    }
  }

  /** Each client loops over a whole round, a PUT, and ten GETs. */
  private static void load(Cp cp, Acp acp) {
    Account account = cp.newAccount();
    String object = account.put("/c/o", BODY);
    AcpUser user = acp.newUser();
    account.guard("/c", acp.newPolicy(user.atLevel(1)).allows("read", 1));
    Instant end = Instant.now().plus(LOAD);
    Crowd.start(
            CLIENTS,
            client -> {
              try (Owner owner = new Owner(account);
                  Rounds rounds = new Rounds(cp, acp, user)) {
                while (Instant.now().isBefore(end)) {
                  assertThat(rounds.read(object)).isEqualTo(BODY);
                  owner.store("/c/" + client, BODY);
                  IntStream.range(0, 10)
                      .forEach(i -> assertThat(owner.read("/c/" + client)).isEqualTo(BODY));
                }
              }
            })
        .join();
  }
}
