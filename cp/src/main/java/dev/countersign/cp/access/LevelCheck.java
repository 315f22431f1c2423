package dev.countersign.cp.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.TokenValidator.Match;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the guards make of a caller's tokens for one need. The paper has one token and one rule;
 * this combines its step 3, {@link TokenValidator#match}, over several of each.
 */
sealed interface LevelCheck {
  /** {@code by} has no token for an owner, or where the operation is public. */
  record Met(List<Token> by, boolean isPublic) implements LevelCheck {}

  /** Tokens are lacking for these rules: for any one of them, or for all. */
  record Lacking(List<GuardRule> rules, Guard.Require require) implements LevelCheck {}

  record Refused(Decision.Reason reason) implements LevelCheck {}

  static LevelCheck of(Need need, Caller caller, FoundGuards guards) {
    if (need.name().isReserved()) {
      return new Refused(Decision.Reason.CLOSED);
    }
    if (!caller.mayAskFor(need)) {
      return new Refused(Decision.Reason.NARROWED);
    }
    if (caller.owns(need.name().account())) {
      return new Met(List.of(), false);
    }
    List<FoundGuards.Tier> tiers = guards.deciding(need);
    LevelCheck check = new Refused(Decision.Reason.CLOSED);
    for (int i = tiers.size() - 1; i >= 0; i--) {
      check = ofTier(tiers.get(i), check, need.operation(), caller.tokens());
    }
    return check;
  }

  /** {@code wider} is what the guards around the tier would say without it. */
  private static LevelCheck ofTier(
      FoundGuards.Tier tier, LevelCheck wider, Operation operation, List<Token> tokens) {
    LevelCheck whole = null;
    for (DecidingGuard guard : tier.guards()) {
      LevelCheck own = ofGuard(guard, operation, tokens);
      LevelCheck part = guard.inherits() ? either(own, wider) : own;
      whole = whole == null ? part : both(whole, part);
    }
    return tier.isSure() ? requireNonNull(whole) : both(requireNonNull(whole), wider);
  }

  /** Rules count before {@code public}, so that a site behind forward auth still gets a level. */
  private static LevelCheck ofGuard(DecidingGuard guard, Operation operation, List<Token> tokens) {
    LevelCheck byRules =
        guard.rules().isEmpty()
            ? new Refused(Decision.Reason.CLOSED)
            : ofRules(guard.rules(), guard.require(), operation, tokens);
    return guard.isPublic() && !(byRules instanceof Met) ? new Met(List.of(), true) : byRules;
  }

  /** Where both lack tokens, the client learns of the second once it has met the first. */
  private static LevelCheck both(LevelCheck first, LevelCheck second) {
    if (first instanceof Met one && second instanceof Met other) {
      return new Met(joined(one.by(), other.by()), one.isPublic() && other.isPublic());
    }
    return first instanceof Met || second instanceof Refused ? second : first;
  }

  /**
   * Where both lack tokens, the client is offered them all. If the one that it gets is not enough,
   * it is asked again for the rest.
   */
  private static LevelCheck either(LevelCheck first, LevelCheck second) {
    if (first instanceof Lacking one && second instanceof Lacking other) {
      return new Lacking(joined(one.rules(), other.rules()), Guard.Require.ANY);
    }
    return rank(second) > rank(first) ? second : first;
  }

  /** The higher it is, the more the outcome is worth to the caller. */
  private static int rank(LevelCheck check) {
    if (check instanceof Met met) {
      return met.isPublic() ? 3 : 4;
    }
    if (check instanceof Refused refused) {
      return refused.reason() == Decision.Reason.LEVEL ? 1 : 0;
    }
    return 2;
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static LevelCheck ofRules(
      List<GuardRule> rules, Guard.Require require, Operation operation, List<Token> tokens) {
    List<GuardRule> lacking = new ArrayList<>();
    List<Token> by = new ArrayList<>();

    int wrongLevel = 0;
    for (GuardRule rule : rules) {
      if (rule.levels(operation).isEmpty()) {
        continue;
      }
      Token fitting = firstWith(Match.FULL, tokens, rule, operation);
      if (fitting != null) {
        by.add(fitting);
      } else if (firstWith(Match.POLICY_ONLY, tokens, rule, operation) != null) {
        wrongLevel++;
      } else {
        lacking.add(rule);
      }
    }
    int met = by.size();
    int needed = require == Guard.Require.ALL ? rules.size() : 1;
    if (met >= needed) {
      return new Met(by, false);
    }
    if (met + lacking.size() >= needed) {
      return new Lacking(lacking, require);
    }
    return new Refused(
        met + lacking.size() + wrongLevel >= needed
            ? Decision.Reason.LEVEL
            : Decision.Reason.CLOSED);
  }

  private static @Nullable Token firstWith(
      Match match, List<Token> tokens, GuardRule rule, Operation operation) {
    for (Token token : tokens) {
      if (TokenValidator.match(token, rule, operation) == match) {
        return token;
      }
    }
    return null;
  }
}
