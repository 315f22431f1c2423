package dev.countersign.cp.objects.lifecycle;

import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.protocol.Operation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** A container's rules. Where several cover an object, the one that ends it first decides. */
public record Lifecycle(List<Rule> rules) {
  public static final Lifecycle NONE = new Lifecycle(List.of());

  /** A time at which something ends, and the rule that says so. */
  public record End(Instant time, String ruleId) {
    public boolean isReachedAt(Instant now) {
      return !now.isBefore(time);
    }
  }

  /** When a current object that was written at this time is deleted. */
  public Optional<End> expiry(Candidate object, Instant modified, Days days) {
    return first(object, rule -> rule.expiration().flatMap(when -> when.of(modified, days)));
  }

  /**
   * When an old version or marker is removed.
   *
   * @param since when the next newer one was made
   * @param newer how many of the name's old versions are newer than it
   */
  public Optional<End> removal(Candidate version, Instant since, int newer, Days days) {
    return first(
        version,
        rule ->
            rule.noncurrent()
                .filter(when -> newer >= when.keep())
                .map(when -> days.after(since, when.days())));
  }

  /** When a delete marker is removed, if it is all that is left of its name. */
  public Optional<End> removalOfLoneMarker(String name, Instant made, Days days) {
    return first(
        Candidate.named(name),
        rule ->
            rule.expiration()
                .flatMap(when -> when.loneMarkers() ? Optional.of(made) : when.of(made, days)));
  }

  /** When an unfinished upload is aborted. */
  public Optional<End> abort(String name, Instant started, Days days) {
    return first(
        Candidate.named(name),
        rule ->
            rule.uploadDays().stream().mapToObj(count -> days.after(started, count)).findFirst());
  }

  public boolean abortsUploads() {
    return enabled().anyMatch(rule -> rule.uploadDays().isPresent());
  }

  /** Prefixes under which lie all the objects that a rule may end. None is within another. */
  public List<String> prefixes() {
    List<String> outermost = new ArrayList<>();
    for (String prefix :
        enabled()
            .filter(Rule::actsOnVersions)
            .map(rule -> rule.filter().prefix().orElse(""))
            .sorted()
            .toList()) {
      if (outermost.isEmpty() || !prefix.startsWith(outermost.get(outermost.size() - 1))) {
        outermost.add(prefix);
      }
    }
    return outermost;
  }

  /**
   * What the rules would do on behalf of whoever gives the object these tags, and which the caller
   * must therefore be allowed to do. A disabled rule counts, since it may be enabled at any time.
   */
  public Set<Operation> setOffBy(ObjectInfo object, Map<String, String> tags) {
    Candidate before = Candidate.of(object);
    Candidate after = Candidate.of(object.withAttributes(object.attributes().withTags(tags)));
    Set<Operation> operations = EnumSet.noneOf(Operation.class);
    for (Rule rule : rules) {
      if (rule.filter().covers(after) && !rule.filter().covers(before)) {
        rule.expiration()
            .filter(Rule.Expiration::deletesObjects)
            .ifPresent(when -> operations.add(Operation.DELETE));
        rule.noncurrent().ifPresent(when -> operations.add(Operation.MANAGE));
      }
    }
    return operations;
  }

  private Optional<End> first(Candidate candidate, Function<Rule, Optional<Instant>> timeOf) {
    return enabled()
        .filter(rule -> rule.filter().covers(candidate))
        .flatMap(rule -> timeOf.apply(rule).map(time -> new End(time, rule.id())).stream())
        .min(Comparator.comparing(End::time));
  }

  private Stream<Rule> enabled() {
    return rules.stream().filter(Rule::enabled);
  }
}
