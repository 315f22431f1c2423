package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import java.util.stream.Stream;

/** One thing that a rule asks. Its cost does not grow with the names that it lists. */
interface Condition {
  boolean holdsFor(PolicyInput question);

  /** What to say when it does not hold. */
  String objection();

  record SignedIn() implements Condition {
    @Override
    public boolean holdsFor(PolicyInput question) {
      return question.user().isPresent();
    }

    @Override
    public String objection() {
      return "it is for this ACP's own users";
    }
  }

  record NamedIn(NameSet users) implements Condition {
    @Override
    public boolean holdsFor(PolicyInput question) {
      return question.user().filter(user -> users.contains(user.name(), user)).isPresent();
    }

    @Override
    public String objection() {
      return "the user is not among its users";
    }
  }

  record MemberOf(NameSet groups) implements Condition {
    @Override
    public boolean holdsFor(PolicyInput question) {
      return question.user().filter(this::isMember).isPresent();
    }

    /**
     * Passing over an uncertain group is not safe even in a rule that grants: levels have no order.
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
    public String objection() {
      return "the user is in none of its groups";
    }
  }
}
