package dev.countersign.it.bench;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs Debian's wrk against a loopback server, and checks each answer's status and body. */
record Wrk(
    String url,
    String method,
    List<String> pathsAndTokens,
    int status,
    String sentBody,
    String expectedBody)
    implements Contest.Load {
  private static final String SCRIPT =
      """
      local requests, expected, wanted = {}, nil, nil
      local threads = {}
      wrong = 0
      function setup(thread) table.insert(threads, thread) end
      function init(args)
        wanted, expected = tonumber(args[3]), args[5]:sub(2)
        for line in io.lines(args[1]) do
          local path, token = line:match("(%S+) (%S+)")
          table.insert(requests, wrk.format(args[2], path, {["X-Auth-Token"] = token}, #args[4] > 1 and args[4]:sub(2) or nil))
        end
      end
      local turn = 0
      function request() turn = turn % #requests + 1 return requests[turn] end
      function response(status, headers, body)
        if status ~= wanted or (#expected > 0 and body ~= expected) then wrong = wrong + 1 end
      end
      function done(summary, latency)
        local e = summary.errors
        print(string.format("RESULT %f %f %d", summary.requests / summary.duration * 1e6, latency:percentile(99) / 1000,
          threads[1]:get("wrong") + e.connect + e.read + e.write + e.timeout))
      end
      """;

  @Override
  public Contest.Sample run(int seconds) {
    return Testbed.unchecked(
        () -> {
          Path folder = Files.createDirectories(Testbed.home().resolve("it/target/bench"));
          String[] result =
              Finished.run(
                      Needs.program("wrk"),
                      "-t1",
                      "-c" + Contest.CONNECTIONS,
                      "-d" + seconds + "s",
                      "--timeout",
                      "10s",
                      "-s",
                      Files.writeString(folder.resolve("load.lua"), SCRIPT).toString(),
                      url,
                      "--",
                      Files.write(folder.resolve("requests"), pathsAndTokens).toString(),
                      method,
                      Integer.toString(status),
                      "=" + sentBody,
                      "=" + expectedBody)
                  .succeeded()
                  .replaceFirst("(?s).*RESULT ", "")
                  .strip()
                  .split(" ", -1);
          return new Contest.Sample(
              Double.parseDouble(result[0]),
              Double.parseDouble(result[1]),
              Long.parseLong(result[2]));
        });
  }
}
