package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Wire;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Conditions that must all hold, and what follows if they do. An empty outcome denies. */
record Rule(List<Condition> conditions, Optional<Decision> outcome) {
  private static final int MAX_NAMES = 250_000;

  static Rule fromJson(JsonInput json, int policyLifetime) {
    json.only("users", "groups", "everyone", "level", "lifetime", "deny");
    List<Condition> conditions =
        Stream.<Optional<Condition>>of(
                json.optional("users").map(it -> new Condition.NamedIn(names(it, Names::user))),
                json.optional("groups").map(it -> new Condition.MemberOf(names(it, Names::group))),
                json.optional("everyone").map(Rule::everyone))
            .flatMap(Optional::stream)
            .toList();
    if (conditions.isEmpty()) {
      throw json.invalid("has no condition; give \"users\", \"groups\" or \"everyone\": true");
    }
    return new Rule(conditions, readOutcome(json, policyLifetime));
  }

  static int lifetimeOf(JsonInput json, int fallback) {
    return json.optional("lifetime").map(it -> it.integer(1, Wire.MAX_LIFETIME)).orElse(fallback);
  }

  boolean matches(Identity user) {
    return conditions.stream().allMatch(condition -> condition.holdsFor(user));
  }

  private static Optional<Decision> readOutcome(JsonInput json, int policyLifetime) {
    if (!json.optional("deny").map(JsonInput::bool).orElse(false)) {
      int level = json.required("level").integer(0, Wire.MAX_LEVEL);
      return Optional.of(new Decision(level, lifetimeOf(json, policyLifetime)));
    }
    if (json.optional("level").isPresent() || json.optional("lifetime").isPresent()) {
      throw json.invalid("has \"deny\", so it takes no \"level\" or \"lifetime\"");
    }
    return Optional.empty();
  }

  private static Condition everyone(JsonInput json) {
    if (!json.bool()) {
      throw json.invalid("must be true, or left out");
    }
    return new Condition.Everyone();
  }

  private static Set<String> names(JsonInput json, Function<String, String> check) {
    // Unlike Set.copyOf, a HashSet stays fast when names are picked to collide.
    return new HashSet<>(json.list(0, MAX_NAMES, name -> name.text(check)));
  }
}
