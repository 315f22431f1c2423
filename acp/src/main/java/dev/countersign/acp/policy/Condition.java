package dev.countersign.acp.policy;

/** One thing that a rule asks. Its cost does not grow with the names that it lists. */
interface Condition {
  boolean holdsFor(Question question);

  /** What to say when it does not hold. */
  String objection();

  record SignedIn() implements Condition {
    @Override
    public boolean holdsFor(Question question) {
      return question.user().isPresent();
    }

    @Override
    public String objection() {
      return "it is for this ACP's own users";
    }
  }

  record NamedIn(NameSet users) implements Condition {
    @Override
    public boolean holdsFor(Question question) {
      return question.user().filter(user -> users.contains(user.name(), user)).isPresent();
    }

    @Override
    public String objection() {
      return "the user is not among its users";
    }
  }

  record MemberOf(NameSet groups) implements Condition {
    @Override
    public boolean holdsFor(Question question) {
      return question
          .user()
          .filter(user -> user.groups().stream().anyMatch(group -> groups.contains(group, user)))
          .isPresent();
    }

    @Override
    public String objection() {
      return "the user is in none of its groups";
    }
  }
}
