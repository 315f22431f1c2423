package dev.countersign.acp.policy.engine;

import dev.countersign.acp.identity.Names;
import dev.countersign.acp.policy.review.Spelling;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Wire;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Conditions that must all hold, and what follows if they do. An empty outcome denies. */
record Rule(List<Condition> conditions, Optional<GrantedLevel> outcome) {
  static Rule fromJson(JsonInput json, int policyLifetime, ExpressionCompiler compiler) {
    json.only("users", "groups", "everyone", "when", "partner", "level", "lifetime", "deny");
    Optional<Condition> users =
        json.optional("users").map(it -> new Condition.NamedIn(NameSet.fromJson(it, Rule::user)));
    Optional<Condition> groups =
        json.optional("groups")
            .map(it -> new Condition.MemberOf(NameSet.fromJson(it, Rule::group)));
    Optional<Partner> partner = json.optional("partner").map(Partner::fromJson);
    Optional<CompiledExpression> when = json.optional("when").map(it -> it.text(compiler::compile));
    boolean everyone = json.optional("everyone").map(Rule::everyone).orElse(false);
    boolean aboutUser =
        users.isPresent()
            || groups.isPresent()
            || when.filter(CompiledExpression::readsUser).isPresent();
    if (!aboutUser && !everyone && partner.isEmpty() && when.isEmpty()) {
      throw json.invalid(
          "has no condition; give \"users\", \"groups\", \"when\", \"partner\" or \"everyone\": true");
    }
    if (partner.isPresent() && (aboutUser || everyone)) {
      throw json.invalid(
          "has \"partner\", whose users are unknown here, so it cannot ask about the user");
    }
    Optional<GrantedLevel> outcome = readOutcome(json, policyLifetime);
    // Only a partner's own rule admits its users, but a denial that asks nothing of the user stops
    // them too.
    Optional<Condition> signedIn =
        partner.isEmpty() && (aboutUser || outcome.isPresent())
            ? Optional.of(new Condition.SignedIn())
            : Optional.empty();
    return new Rule(
        Stream.of(signedIn, users, groups, partner, when)
            .<Condition>flatMap(Optional::stream)
            .toList(),
        outcome);
  }

  static int lifetimeOf(JsonInput json, int fallback) {
    return json.optional("lifetime").map(it -> it.integer(1, Wire.MAX_LIFETIME)).orElse(fallback);
  }

  /** Why the rule does not match, and empty if it does. */
  Optional<String> mismatch(PolicyInput input) {
    return conditions.stream()
        .filter(condition -> !condition.holdsFor(input))
        .findFirst()
        .map(Condition::mismatch);
  }

  private static Optional<GrantedLevel> readOutcome(JsonInput json, int policyLifetime) {
    if (!json.optional("deny").map(JsonInput::bool).orElse(false)) {
      int level = json.required("level").integer(0, Wire.MAX_LEVEL);
      return Optional.of(new GrantedLevel(level, lifetimeOf(json, policyLifetime)));
    }
    if (json.optional("level").isPresent() || json.optional("lifetime").isPresent()) {
      throw json.invalid("has \"deny\", so it takes no \"level\" or \"lifetime\"");
    }
    return Optional.empty();
  }

  private static String user(String text) {
    return Spelling.suggesting(text, Names::anyUser);
  }

  private static String group(String text) {
    return Spelling.suggesting(text, Names::anyGroup);
  }

  private static boolean everyone(JsonInput json) {
    if (!json.bool()) {
      throw json.invalid("must be true, or left out");
    }
    return true;
  }
}
