package dev.countersign.it.support;

import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;

/** A recipe in docs/ldap.md, so that the tests run what an operator would copy. */
record DirectoryRecipe(String heading) {
  /** The recipe's settings under this label, with some replaced or added by their last part. */
  Map<String, String> settings(String label, Map<String, String> changes) {
    String prefix = "COUNTERSIGN_LDAP_" + label + "_";
    Map<String, String> settings = new HashMap<>();
    block("sh")
        .lines()
        .map(line -> line.replace("COUNTERSIGN_LDAP_CORP_", prefix).split("=", 2))
        .forEach(pair -> settings.put(pair[0], pair[1]));
    changes.forEach((name, value) -> settings.put(prefix + name, value));
    return settings;
  }

  /** The first fenced block of this language under the heading. */
  String block(String language) {
    String page = Testbed.unchecked(() -> Files.readString(Testbed.home().resolve("docs/ldap.md")));
    String section = page.split("\n## " + heading + "\n", 2)[1];
    String fromBlock = section.split("```" + language + "\n", 2)[1];
    return fromBlock.substring(0, fromBlock.indexOf("```"));
  }
}
