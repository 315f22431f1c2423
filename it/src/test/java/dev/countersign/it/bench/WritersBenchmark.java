package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** PUTs of 1 KiB by concurrent writers, into one container and into one each. */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class WritersBenchmark {
  private static final int PUTS_PER_RUN = 3200;
  private static final int WARM_UP_ROUNDS = 4;
  private static final int ROUNDS = 5;
  private static final String BODY = Texts.of("body", 1024);

  private final Table table =
      new Table("writers", "Writers", "One container, PUT/s", "One each, PUT/s", "Ratio");

  @Test
  void oneContainerAgainstOneEach() throws IOException {
    Cp cp = Bench.cp();
    try (cp) {
      Account account = cp.start().newAccount();
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        rate(account, 16, writer -> "warm");
      }
      compare(account, 4);
      compare(account, 32);
    } finally {
      PrivateFiles.deleteTree(cp.dataDir());
    }
  }

  private void compare(Account account, int writers) {
    List<Double> shared = new ArrayList<>();
    List<Double> apart = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      shared.add(rate(account, writers, writer -> "shared"));
      apart.add(rate(account, writers, writer -> "own" + writer));
    }
    double inOne = Bench.median(shared);
    double inMany = Bench.median(apart);
    table.row(writers, inOne, inMany, inOne / inMany);
  }

  private static double rate(Account account, int writers, IntFunction<String> containerOf) {
    String run = "/" + Testbed.unique("run");
    List<String> containers =
        IntStream.range(0, writers).mapToObj(i -> run + containerOf.apply(i)).toList();
    List<Owner> owners = containers.stream().map(container -> new Owner(account)).toList();
    IntStream.range(0, writers).forEach(i -> owners.get(i).send("PUT", containers.get(i)));

    double seconds =
        Bench.seconds(
            () ->
                Crowd.start(
                        writers,
                        i ->
                            write(
                                owners.get(i), containers.get(i) + "/" + i, PUTS_PER_RUN / writers))
                    .join());

    assertThat(containers.stream().distinct().mapToLong(c -> owners.get(0).totals(c).get(0)).sum())
        .isEqualTo(PUTS_PER_RUN);
    owners.forEach(Owner::close);
    return PUTS_PER_RUN / seconds;
  }

  private static void write(Owner owner, String folder, int count) {
    for (int i = 0; i < count; i++) {
      owner.store(folder + "/" + i, BODY);
    }
  }
}
