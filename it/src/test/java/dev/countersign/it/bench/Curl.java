package dev.countersign.it.bench;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Single large transfers by curl. A warm-up also compares the bytes; a timed run checks status and
 * length.
 */
record Curl(String url, String token, Path file) {
  /** The warm-up's seconds that ask for the comparison. */
  static final int COMPARING = 0;

  Contest.Load get() {
    return seconds -> {
      if (seconds == COMPARING) {
        Finished.run(
                "sh",
                "-c",
                "curl -sf -H \"X-Auth-Token: $0\" \"$1\" | cmp - \"$2\"",
                token,
                url,
                file.toString())
            .succeeded();
        IntStream.range(0, 3).forEach(i -> transfer("%{size_download}"));
      }
      return transfer("%{size_download}");
    };
  }

  Contest.Load put() {
    return seconds -> transfer("%{size_upload}", "-T", file.toString());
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
