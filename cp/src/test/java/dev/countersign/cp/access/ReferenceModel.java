package dev.countersign.cp.access;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.VerifyingKey;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The protocol's rules, written for plainness and sharing no logic with {@link Access}. */
final class ReferenceModel {
  /** A token that is authenticated, live, and bound to the request's CP user. */
  record Held(String policy, VerifyingKey signer, int level) {}

  /** A status, and the policies that a 401 challenges for. */
  record Answer(int status, Set<String> policies) {}

  private ReferenceModel() {}

  static Answer answer(
      Map<Name, Guard> guards, Optional<CpUser> user, List<Held> held, List<Need> needs) {
    Set<String> challenges = new TreeSet<>();
    for (Need need : needs) {
      if (user.isPresent()
          && user.get().owner()
          && user.get().account().equals(need.name().account())) {
        continue;
      }
      List<Guard> chain = chain(guards, need);
      Predicate<GuardRule> met =
          rule ->
              held.stream()
                  .anyMatch(
                      token ->
                          fits(token, rule)
                              && rule.allow().get(need.operation()).contains(token.level()));
      Predicate<GuardRule> askable =
          rule ->
              !rule.allow().get(need.operation()).isEmpty()
                  && held.stream().noneMatch(token -> fits(token, rule));
      List<Guard> hopeful =
          chain.stream().filter(guard -> holds(guard, need, met.or(askable))).toList();
      if (hopeful.isEmpty()) {
        return new Answer(user.isEmpty() && held.isEmpty() ? 401 : 403, Set.of());
      }
      if (hopeful.stream().noneMatch(guard -> holds(guard, need, met))) {
        hopeful.stream()
            .flatMap(guard -> naming(guard, need).stream())
            .filter(askable)
            .forEach(rule -> challenges.add(rule.policy()));
      }
    }
    return new Answer(challenges.isEmpty() ? 200 : 401, challenges);
  }

  /**
   * What the history's recalls do to the token at this place in it. It makes no difference whether
   * its grant is shown before a recall or after it.
   */
  static boolean isRecalled(RecallHistory history, int place) {
    RecallHistory.Life token = history.tokens().get(place);
    long lastSerial = -1;
    for (int step = 0; step < history.recalls().size(); step++) {
      RecallHistory.Sent recall = history.recalls().get(step);
      if (recall.flaw() != RecallHistory.Flaw.NONE
          || !recall.policy().equals(token.policy())
          || !recall.signer().equals(token.signer())) {
        continue;
      }
      boolean namesIt =
          recall.places().isPresent()
              ? recall.places().get().contains(place)
              : recall.serial() > lastSerial;
      if (namesIt && token.issuedAt() <= step) {
        return true;
      }
      if (recall.places().isEmpty()) {
        lastSerial = Math.max(lastSerial, recall.serial());
      }
    }
    return false;
  }

  /**
   * The narrowest guard that names the operation, and then the next for as long as they inherit.
   */
  private static List<Guard> chain(Map<Name, Guard> guards, Need need) {
    List<Guard> narrowestFirst =
        guards.keySet().stream()
            .filter(scope -> covers(scope, need))
            .sorted(
                Comparator.comparingInt(
                    scope -> -(scope.container().length() + scope.object().length())))
            .map(guards::get)
            .filter(guard -> isPublic(guard, need) || !naming(guard, need).isEmpty())
            .toList();
    long inheriting = narrowestFirst.stream().takeWhile(Guard::inherits).count();
    return narrowestFirst.stream().limit(inheriting + 1).toList();
  }

  private static boolean isPublic(Guard guard, Need need) {
    return guard.publicOperations().contains(need.operation());
  }

  private static boolean covers(Name scope, Need need) {
    Name name = need.name();
    if (!scope.account().equals(name.account())
        || (need.operation() == Operation.MANAGE && name.container().isEmpty())) {
      return false;
    }
    if (scope.container().isEmpty() || !scope.container().equals(name.container())) {
      return scope.container().isEmpty();
    }
    return (scope.object().isEmpty() || scope.object().endsWith("/"))
        ? name.object().startsWith(scope.object())
        : need.operation() != Operation.LIST && name.object().equals(scope.object());
  }

  private static boolean holds(Guard guard, Need need, Predicate<GuardRule> test) {
    if (isPublic(guard, need)) {
      return true;
    }
    List<GuardRule> rules = naming(guard, need);
    return guard.require() == Guard.Require.ALL
        ? rules.stream().allMatch(test)
        : rules.stream().anyMatch(test);
  }

  private static List<GuardRule> naming(Guard guard, Need need) {
    return guard.rules().stream()
        .filter(rule -> rule.allow().containsKey(need.operation()))
        .toList();
  }

  private static boolean fits(Held token, GuardRule rule) {
    return token.policy().equals(rule.policy()) && rule.keys().contains(token.signer());
  }
}
