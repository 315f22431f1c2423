package dev.countersign.cp.access;

import dev.countersign.cp.token.Token;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The paper's step 3 for one need: what the guards make of the tokens in hand. */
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
    for (DecidingGuard decider : guards.deciders(need)) {
      LevelCheck part =
          ofRules(decider.rules(), decider.require(), need.operation(), caller.tokens());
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
    int met = 0;
    int wrongLevel = 0;
    for (GuardRule rule : rules) {
      Set<Integer> allowed = rule.levels(operation);
      if (allowed.isEmpty()) {
        continue;
      }
      boolean held = false;
      Token fitting = null;
      for (Token token : tokens) {
        if (counts(rule, token)) {
          held = true;
          fitting = fitting == null && allowed.contains(token.level()) ? token : fitting;
        }
      }
      if (!held) {
        lacking.add(rule);
      } else if (fitting == null) {
        wrongLevel++;
      } else {
        by.add(fitting);
        met++;
      }
    }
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

  /** A token counts only if the rule lists its signer now, or a tenant could sign for another. */
  private static boolean counts(GuardRule rule, Token token) {
    return token.state() instanceof Token.Authenticated state
        && token.policy().equals(rule.policy())
        && rule.listsKey(state.signer());
  }
}
