package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.JsonInput;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The users or the groups that a rule lists. */
record NameSet(Set<String> exact, Set<String> inLowerCase) {
  private static final int MAX_NAMES = 250_000;

  static NameSet fromJson(JsonInput json, Function<String, String> check) {
    // Unlike Set.copyOf, a HashSet stays fast when names are picked to collide.
    Set<String> exact = new HashSet<>(json.list(0, MAX_NAMES, name -> name.text(check)));
    return new NameSet(
        exact,
        exact.stream()
            .filter(name -> !Names.isLocal(name))
            .map(name -> name.toLowerCase(Locale.ROOT))
            .filter(name -> !exact.contains(name))
            .collect(Collectors.toCollection(HashSet::new)));
  }

  boolean contains(String name, Identity user) {
    return exact.contains(name) || (user.ignoresCase() && inLowerCase.contains(name));
  }
}
