package dev.countersign.it.support;

import java.util.List;
import java.util.stream.Stream;

/** What a service on the JVM still holds after a full collection, which this forces. */
public record LiveHeap(List<List<String>> histogram) {
  public static LiveHeap of(Server<?> server) {
    return new LiveHeap(
        Jcmd.run(server, "GC.class_histogram")
            .lines()
            .map(line -> List.of(line.strip().split(" +", -1)))
            .toList());
  }

  public long instancesOf(String className) {
    return histogram.stream()
        .filter(row -> row.contains(className))
        .mapToLong(row -> Long.parseLong(row.get(1)))
        .sum();
  }

  /** The serial collector leaves gaps, which count as live, in all but every fourth collection. */
  public static long mibOf(Server<?> server) {
    return Stream.generate(() -> of(server)).limit(4).mapToLong(LiveHeap::mib).min().orElseThrow();
  }

  private long mib() {
    List<String> total =
        histogram.stream().filter(row -> row.contains("Total")).findFirst().orElseThrow();
    return Long.parseLong(total.get(2)) >> 20;
  }
}
