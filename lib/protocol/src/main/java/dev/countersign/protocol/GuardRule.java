package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The paper's URI_acp, Pub_ACP and Access Table. Several keys let an ACP change its key. */
public record GuardRule(
    String policy, List<VerifyingKey> keys, Map<Operation, Set<Integer>> allow) {
  public static final int MAX_KEYS = 8;

  public GuardRule {
    Urls.checkPolicy(policy);
    keys = keys.stream().distinct().toList();
    if (keys.isEmpty() || keys.size() > MAX_KEYS) {
      throw new InvalidInputException("a rule has from 1 to " + MAX_KEYS + " keys");
    }
    Map<Operation, Set<Integer>> table = new EnumMap<>(Operation.class);
    allow.forEach((operation, levels) -> table.put(operation, Set.copyOf(levels)));
    allow = Collections.unmodifiableMap(table);
  }

  static GuardRule fromJson(JsonInput json) {
    json.only("policy", "keys", "allow");
    return new GuardRule(
        json.required("policy").text(Urls::checkPolicy),
        json.required("keys").list(1, MAX_KEYS, VerifyingKey::fromJwk),
        accessTable(json.required("allow")));
  }

  /** The levels that may do this; none where the Access Table is silent. */
  public Set<Integer> levels(Operation operation) {
    return allow.getOrDefault(operation, Set.of());
  }

  public boolean listsKey(String thumbprint) {
    for (VerifyingKey key : keys) {
      if (key.thumbprint().equals(thumbprint)) {
        return true;
      }
    }
    return false;
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("policy", policy);
    json.putArray("keys").addAll(keys.stream().map(VerifyingKey::toJwk).toList());
    ObjectNode table = json.putObject("allow");
    allow.forEach(
        (operation, levels) ->
            new TreeSet<>(levels).forEach(table.putArray(operation.wireName())::add));
    return json;
  }

  private static Map<Operation, Set<Integer>> accessTable(JsonInput json) {
    Map<Operation, Set<Integer>> table = new EnumMap<>(Operation.class);
    json.only(Operation.WIRE_NAMES)
        .members(Operation.WIRE_NAMES.size())
        .forEach((name, levels) -> table.put(Operation.fromWireName(name), levelsIn(levels)));
    // An empty table would decide nothing, while its owner might take it to shut everyone out.
    if (table.isEmpty()) {
      throw json.invalid("names no operation; to allow nobody, give the operation an empty list");
    }
    return table;
  }

  private static Set<Integer> levelsIn(JsonInput list) {
    return Set.copyOf(list.list(0, Wire.MAX_LEVEL + 1, level -> level.integer(0, Wire.MAX_LEVEL)));
  }
}
