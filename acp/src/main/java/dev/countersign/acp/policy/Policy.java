package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.protocol.JsonInput;
import java.util.List;
import java.util.Optional;

/** The paper's access control policy: a function from a user to a level or a denial. */
public final class Policy {
  static final int MAX_BYTES = 8 * 1024 * 1024;

  private static final int MAX_RULES = 1000;
  private static final int MAX_NAME_LENGTH = 256;
  private static final int DEFAULT_LIFETIME = 300;

  private final Optional<String> name;
  private final List<Rule> rules;

  private Policy(Optional<String> name, List<Rule> rules) {
    this.name = name;
    this.rules = rules;
  }

  static Policy fromJson(JsonInput json) {
    json.only("name", "lifetime", "rules");
    int lifetime = Rule.lifetimeOf(json, DEFAULT_LIFETIME);
    return new Policy(
        json.optional("name").map(name -> name.text(MAX_NAME_LENGTH)),
        json.required("rules").list(0, MAX_RULES, rule -> Rule.fromJson(rule, lifetime)));
  }

  /** The first rule that matches decides. Empty is a denial, as is no match. */
  public Optional<Decision> decide(Identity user) {
    return rules.stream().filter(rule -> rule.matches(user)).findFirst().flatMap(Rule::outcome);
  }

  Optional<String> name() {
    return name;
  }
}
