package dev.countersign.it.bench;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.support.Testbed;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Warms up each contestant, runs them in turn for some rounds, and reports their medians. */
final class Contest {
  static final int CONNECTIONS = 32;

  private static final int ROUNDS = Integer.getInteger("bench.rounds", 7);
  private static final int SECONDS = Integer.getInteger("bench.seconds", 3);

  record Sample(double rate, double p99Millis, long errors) {}

  interface Load {
    Sample run(int seconds);
  }

  /**
   * @param pid the process whose memory is shown, or 0
   */
  record Contestant(String name, long pid, int warmUpSeconds, Load load) {
    Contestant labelled(String label) {
      return new Contestant(Contest.labelled(name, label), pid, warmUpSeconds, load);
    }
  }

  private record Run(String work, String contestant) {}

  private final Table table =
      new Table("comparison", "Work", "Server", "Median", "p99, ms", "Errors", "Peak RSS, MiB");
  private final Map<Run, List<Double>> rates = new HashMap<>();

  /** Runs unless {@code -Dbench.only} names other work. */
  void run(String work, String unit, Supplier<List<Contestant>> entrants) {
    if (!Pattern.compile(System.getProperty("bench.only", "")).matcher(work).find()) {
      return;
    }
    Map<Contestant, List<Sample>> samples = new LinkedHashMap<>();
    for (Contestant contestant : entrants.get()) {
      contestant.load().run(contestant.warmUpSeconds());
      samples.put(contestant, new ArrayList<>());
    }
    List<Contestant> order = new ArrayList<>(samples.keySet());
    for (int round = 0; round < ROUNDS; round++) {
      order.forEach(contestant -> samples.get(contestant).add(contestant.load().run(SECONDS)));
      // Of two that share a server, the first refills the caches that have expired.
      Collections.reverse(order);
    }
    samples.forEach(
        (contestant, taken) -> {
          List<Double> byRound = taken.stream().map(Sample::rate).toList();
          rates.put(new Run(work, contestant.name()), byRound);
          table.row(
              work,
              contestant.name(),
              String.format(Locale.ROOT, "%,.0f %s", Bench.median(byRound), unit),
              Bench.median(taken.stream().map(Sample::p99Millis).toList()),
              taken.stream().mapToLong(Sample::errors).sum(),
              contestant.pid() == 0 ? "" : Bench.peakRssMib(contestant.pid()));
        });
  }

  /**
   * The median ratio of a server to a peer, or to its own run with that label, with the range.
   * Nothing unless both were measured. Each ratio is taken within a round, since the machine's
   * speed drifts.
   */
  String ratio(String work, String server, String other) {
    List<Double> first = rates.get(new Run(work, server));
    List<Double> second =
        rates.getOrDefault(new Run(work, labelled(server, other)), rates.get(new Run(work, other)));
    if (first == null || second == null) {
      return "";
    }
    List<Double> ratios =
        IntStream.range(0, ROUNDS).mapToObj(i -> first.get(i) / second.get(i)).toList();
    return String.format(
        Locale.ROOT,
        "%.2f (%.2f to %.2f)",
        Bench.median(ratios),
        Collections.min(ratios),
        Collections.max(ratios));
  }

  private static String labelled(String name, String label) {
    return name + ", " + label;
  }

  /**
   * Clients in this process, each of which repeats a step that says whether its answers were right.
   */
  static <C extends AutoCloseable> Load ofClients(Supplier<C> connect, Predicate<C> step) {
    return seconds -> {
      Queue<Double> millis = new ConcurrentLinkedQueue<>();
      AtomicLong errors = new AtomicLong();
      Instant end = Instant.now().plusSeconds(seconds);
      double elapsed =
          Bench.seconds(
              () ->
                  Crowd.start(
                          CONNECTIONS,
                          any ->
                              Testbed.unchecked(
                                  () -> {
                                    try (C client = connect.get()) {
                                      while (Instant.now().isBefore(end)) {
                                        millis.add(
                                            1000
                                                * Bench.seconds(
                                                    () ->
                                                        errors.addAndGet(
                                                            step.test(client) ? 0 : 1)));
                                      }
                                    }
                                    return null;
                                  }))
                      .join());
      return new Sample(
          millis.size() / elapsed,
          millis.stream().sorted().toList().get(millis.size() * 99 / 100),
          errors.get());
    };
  }
}
