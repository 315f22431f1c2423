package dev.countersign.it.support;

import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import java.net.URI;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A policy stored at an ACP. */
public record Policy(Acp acp, AcpUser owner, String uri) {
  public String path() {
    return URI.create(uri).getRawPath();
  }

  /** Replaces its rules. */
  public void edit(Map<?, ?>... rules) {
    Http.json(owner.http(), document(rules)).put(path()).then().statusCode(200);
  }

  /** A guard's rule: these levels may do the operations, as in {@code allows("read list", 1)}. */
  public GuardRule allows(String operations, Integer... levels) {
    return allows(
        Stream.of(operations.split(" ", -1))
            .collect(Collectors.toMap(operation -> operation, operation -> List.of(levels))));
  }

  /** A guard's rule with this Access Table, and the ACP's present key. */
  public GuardRule allows(Map<String, List<Integer>> accessTable) {
    Map<Operation, Set<Integer>> table = new EnumMap<>(Operation.class);
    accessTable.forEach(
        (operation, levels) -> table.put(Operation.fromWireName(operation), Set.copyOf(levels)));
    return new GuardRule(uri, List.of(acp.key()), table);
  }

  static Map<String, Object> document(Map<?, ?>... rules) {
    return Map.of("name", Testbed.unique("policy"), "lifetime", 300, "rules", List.of(rules));
  }
}
