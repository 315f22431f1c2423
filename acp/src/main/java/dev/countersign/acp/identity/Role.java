package dev.countersign.acp.identity;

import dev.countersign.protocol.InvalidInputException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** What a user may do at the ACP itself. Asking for a grant needs no role. */
public enum Role {
  /** Makes policies and edits its own. */
  OWNER,
  /** Manages users and every policy. */
  ADMIN;

  public static Role fromWireName(String name) {
    return Stream.of(values())
        .filter(role -> role.wireName().equals(name))
        .findFirst()
        .orElseThrow(() -> new InvalidInputException("a role is owner or admin"));
  }

  public static List<String> wireNames(Set<Role> roles) {
    return roles.stream().sorted().map(Role::wireName).toList();
  }

  private String wireName() {
    return name().toLowerCase(Locale.ROOT);
  }
}
