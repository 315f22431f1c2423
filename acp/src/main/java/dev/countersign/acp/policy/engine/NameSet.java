package dev.countersign.acp.policy.engine;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.JsonInput;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The users or the groups that a rule lists.
 *
 * @param folded the forms in which a directory's user would have them, where those differ
 */
record NameSet(Set<String> exact, Set<String> folded) {
  private static final int MAX_NAMES = 250_000;

  static NameSet fromJson(JsonInput json, Function<String, String> check) {
    // Unlike Set.copyOf, a HashSet stays fast when names are picked to collide.
    Set<String> exact = new HashSet<>(json.list(0, MAX_NAMES, name -> name.text(check)));
    return new NameSet(
        exact,
        exact.stream()
            .filter(name -> !Names.isLocal(name))
            .flatMap(name -> Stream.of(Names.folded(name), Names.directoryGroup(name)))
            .filter(name -> !exact.contains(name))
            .collect(Collectors.toCollection(HashSet::new)));
  }

  boolean contains(String name, Identity user) {
    return exact.contains(name) || (user.ignoresCase() && folded.contains(name));
  }
}
