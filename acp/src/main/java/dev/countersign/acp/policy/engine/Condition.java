package dev.countersign.acp.policy.engine;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import java.util.stream.Stream;

/** One condition of a rule. Its cost does not grow with the names that it lists. */
interface Condition {
  boolean holdsFor(PolicyInput input);

  /** What to say when it does not hold. */
  String mismatch();

  record SignedIn() implements Condition {
    @Override
    public boolean holdsFor(PolicyInput input) {
      return input.user().isPresent();
    }

    @Override
    public String mismatch() {
      return "it is for this ACP's own users";
    }
  }

  record NamedIn(NameSet users) implements Condition {
    @Override
    public boolean holdsFor(PolicyInput input) {
      return input.user().filter(user -> users.contains(user.name(), user)).isPresent();
    }

    @Override
    public String mismatch() {
      return "the user is not among its users";
    }
  }

  record MemberOf(NameSet groups) implements Condition {
    @Override
    public boolean holdsFor(PolicyInput input) {
      return input.user().filter(this::isMember).isPresent();
    }

    /**
     * An uncertain group denies, even in a rule that grants. A later rule might otherwise give the
     * user another level, and no level is known to be the weaker one.
     */
    private boolean isMember(Identity user) {
      Profile profile = user.profile();
      if (Stream.concat(profile.groups().stream(), profile.groupDns().keySet().stream())
          .anyMatch(group -> groups.contains(group, user))) {
        return true;
      }
      for (String group : profile.uncertainGroups().keySet()) {
        if (groups.contains(group, user)) {
          throw CompiledExpression.Undecided.about(group, profile);
        }
      }
      return false;
    }

    @Override
    public String mismatch() {
      return "the user is in none of its groups";
    }
  }
}
