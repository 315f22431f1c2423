package dev.countersign.it.bench;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Large transfers by curl, one at a time. Each is checked for its status and length. */
record Curl(String url, String token, Path file) {
  /** Compares the bytes once, before any is timed. */
  Contest.Load get() {
    Finished.run(
            "sh",
            "-c",
            "curl -sf -H \"X-Auth-Token: $0\" \"$1\" | cmp - \"$2\"",
            token,
            url,
            file.toString())
        .succeeded();
    return repeated("%{size_download}");
  }

  Contest.Load put() {
    return repeated("%{size_upload}", "-T", file.toString());
  }

  /** The median rate of the transfers that fill the time, and the slowest one's duration. */
  private Contest.Load repeated(String size, String... more) {
    return seconds -> {
      Instant end = Instant.now().plusSeconds(seconds);
      List<Contest.Sample> taken = new ArrayList<>();
      do {
        taken.add(transfer(size, more));
      } while (Instant.now().isBefore(end));
      return new Contest.Sample(
          Bench.median(taken.stream().map(Contest.Sample::rate).toList()),
          taken.stream().mapToDouble(Contest.Sample::p99Millis).max().orElseThrow(),
          taken.stream().mapToLong(Contest.Sample::errors).sum());
    };
  }

  private Contest.Sample transfer(String size, String... more) {
    String[] result =
        Finished.run(
                Programs.concat(
                        List.of(
                            "curl",
                            "-s",
                            "-o",
                            "/dev/null",
                            "-H",
                            "X-Auth-Token: " + token,
                            "-w",
                            "%{http_code} %{time_total} " + size,
                            url),
                        List.of(more))
                    .toArray(String[]::new))
            .succeeded()
            .split(" ", -1);
    long bytes = Testbed.unchecked(() -> Files.size(file));
    double seconds = Double.parseDouble(result[1]);
    return new Contest.Sample(
        bytes / 1048576.0 / seconds,
        seconds * 1000,
        result[0].startsWith("2") && Long.parseLong(result[2]) == bytes ? 0 : 1);
  }
}
