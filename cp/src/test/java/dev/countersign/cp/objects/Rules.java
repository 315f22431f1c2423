package dev.countersign.cp.objects;

import dev.countersign.cp.objects.lifecycle.Filter;
import dev.countersign.cp.objects.lifecycle.Rule;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Enabled lifecycle rules with one action each. */
final class Rules {
  static final Filter ALL = Filter.ofPrefix("");

  private Rules() {}

  static Filter tagged(Map<String, String> tags) {
    return new Filter(Optional.empty(), tags, OptionalLong.empty(), OptionalLong.empty());
  }

  static Rule expiring(Filter filter, int days) {
    return expiring(filter, new Rule.Expiration(OptionalInt.of(days), Optional.empty(), false));
  }

  static Rule expiring(Filter filter, Rule.Expiration when) {
    return new Rule(
        "expire", true, filter, false, Optional.of(when), Optional.empty(), OptionalInt.empty());
  }

  static Rule removingOld(Filter filter, int days, int keep) {
    return new Rule(
        "old",
        true,
        filter,
        false,
        Optional.empty(),
        Optional.of(new Rule.NoncurrentExpiration(days, keep)),
        OptionalInt.empty());
  }

  static Rule aborting(Filter filter, int days) {
    return new Rule(
        "abort", true, filter, false, Optional.empty(), Optional.empty(), OptionalInt.of(days));
  }

  static Rule disabled(Rule rule) {
    return new Rule(
        rule.id(),
        false,
        rule.filter(),
        false,
        rule.expiration(),
        rule.noncurrent(),
        rule.uploadDays());
  }
}
