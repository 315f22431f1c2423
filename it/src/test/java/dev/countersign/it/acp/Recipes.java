package dev.countersign.it.acp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The recipes in docs/oidc.md, so that the tests run what an operator would copy. */
final class Recipes {
  private Recipes() {}

  /** A recipe's settings. Only those that it has can be given a value for this machine. */
  static Map<String, String> settings(String label, Map<String, ?> localValues) {
    String prefix = "COUNTERSIGN_OIDC_" + label + "_";
    Map<String, String> settings = new TreeMap<>();
    for (String line : linesStarting(prefix)) {
      String[] pair = line.split("=", 2);
      settings.put(pair[0], pair[1].replace("\"", ""));
    }
    localValues.forEach(
        (suffix, value) ->
            assertThat(settings.put(prefix + suffix, value.toString())).as(suffix).isNotNull());
    return settings;
  }

  static List<String> linesStarting(String start) {
    return Testbed.unchecked(() -> Files.readAllLines(Testbed.home().resolve("docs/oidc.md")))
        .stream()
        .filter(line -> line.startsWith(start))
        .toList();
  }
}
