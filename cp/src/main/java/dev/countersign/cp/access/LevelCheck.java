package dev.countersign.cp.access;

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
  record Met(List<Token> by) implements LevelCheck {}

  /** Tokens are lacking for these rules: for any one of them, or for all. */
  record Lacking(List<GuardRule> rules, Guard.Require require) implements LevelCheck {}

  record Refused(Decision.Reason reason) implements LevelCheck {}

  static LevelCheck of(Need need, Caller caller, FoundGuards guards) {
    if (need.name().isReserved()) {
      return new Refused(Decision.Reason.CLOSED);
    }
    if (caller.owns(need.name().account())) {
      return new Met(List.of());
    }
    LevelCheck whole = null;
    for (DecidingGuard guard : guards.deciding(need)) {
      LevelCheck part = ofRules(guard.rules(), guard.require(), need.operation(), caller.tokens());
      whole = whole == null ? part : both(whole, part);
    }
    return whole == null ? new Refused(Decision.Reason.CLOSED) : whole;
  }

  /** Where both lack tokens, the client learns of the second once it has met the first. */
  private static LevelCheck both(LevelCheck first, LevelCheck second) {
    if (first instanceof Met one && second instanceof Met other) {
      return new Met(Stream.concat(one.by().stream(), other.by().stream()).toList());
    }
    return first instanceof Met || second instanceof Refused ? second : first;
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
      return new Met(by);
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
