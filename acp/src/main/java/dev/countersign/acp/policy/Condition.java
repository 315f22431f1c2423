package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import java.util.Set;

/** One thing that a rule asks of a user. Its cost does not grow with the names that it lists. */
sealed interface Condition {
  boolean holdsFor(Identity user);

  record Everyone() implements Condition {
    @Override
    public boolean holdsFor(Identity user) {
      return true;
    }
  }

  record NamedIn(Set<String> users) implements Condition {
    @Override
    public boolean holdsFor(Identity user) {
      return users.contains(user.name());
    }
  }

  record MemberOf(Set<String> groups) implements Condition {
    @Override
    public boolean holdsFor(Identity user) {
      return groups.size() < user.groups().size()
          ? groups.stream().anyMatch(user.groups()::contains)
          : user.groups().stream().anyMatch(groups::contains);
    }
  }
}
