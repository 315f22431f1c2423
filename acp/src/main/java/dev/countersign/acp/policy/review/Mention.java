package dev.countersign.acp.policy.review;

/**
 * A name in a rule.
 *
 * @param shutsOut whether the name is there to keep someone out, so that a miss lets them in
 */
record Mention(int rule, String member, Kind kind, String name, boolean shutsOut) {
  enum Kind {
    USER,
    GROUP,
    SOURCE
  }

  Finding finding(String complaint, boolean serious) {
    return new Finding(rule, member, complaint, serious);
  }
}
