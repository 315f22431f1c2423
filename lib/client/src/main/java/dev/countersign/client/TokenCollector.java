package dev.countersign.client;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Meets the challenges of one call, and remembers which policies are of no use to it. */
final class TokenCollector {
  /** A second try covers a challenge that expired while the ACP was answering. */
  private static final int MAX_TRIES_PER_POLICY = 2;

  private static final int MAX_POLICIES = 32;

  private final CpLink cp;
  private final Deque<Token> gathered = new ArrayDeque<>();
  private final Map<String, Integer> tries = new HashMap<>();
  private final Map<String, CountersignException> refusals = new LinkedHashMap<>();
  private Challenges alternatives = Challenges.NONE;

  TokenCollector(CpLink cp) {
    this.cp = cp;
  }

  /** The tokens obtained for this call, the newest first. */
  List<Token> gathered() {
    return List.copyOf(gathered);
  }

  /** The challenges that were left aside because one seemed enough. */
  Challenges alternatives() {
    return alternatives;
  }

  /**
   * Returns the tokens that could be had. A refusal does not end the search even when the CP wants
   * them all, because a copy between two {@code any} guards is announced in that way too.
   */
  List<Token> meet(Challenges challenges, TokenList sent) throws IOException {
    List<Token> obtained = new ArrayList<>();
    // A policy that has been tried and is asked for again has the worst chances.
    Deque<Challenge> left =
        challenges.list().stream()
            .sorted(Comparator.comparingInt(challenge -> tries.getOrDefault(challenge.policy(), 0)))
            .collect(Collectors.toCollection(ArrayDeque::new));
    int wanted = challenges.oneIsEnough() ? 1 : Wire.MAX_TOKENS_PER_REQUEST;
    while (!left.isEmpty() && obtained.size() < wanted) {
      Challenge challenge = left.removeFirst();
      if (obtained.stream().noneMatch(token -> token.policy().equals(challenge.policy()))) {
        obtain(challenge, sent).ifPresent(obtained::add);
      }
    }
    alternatives = new Challenges(List.copyOf(left), true);
    obtained.forEach(gathered::addFirst);
    return obtained;
  }

  void reject(Token token, CountersignException refusal) {
    gathered.remove(token);
    cp.tokens().forget(token.value());
    refusals.put(token.policy(), refusal);
  }

  /** All the reasons why the challenges were not met, under the gravest kind among them. */
  CountersignException failure() {
    Kind gravest =
        refusals.values().stream()
            .map(CountersignException::kind)
            .min(Comparator.naturalOrder())
            .orElse(Kind.UNTRUSTED);
    return new CountersignException(
        gravest,
        refusals.values().stream()
            .map(Throwable::getMessage)
            .distinct()
            .collect(Collectors.joining("; ")));
  }

  CountersignException endless() {
    return new CountersignException(
        Kind.UNTRUSTED, cp.origin() + " keeps challenging although it was given grants");
  }

  private Optional<Token> obtain(Challenge challenge, TokenList sent) throws IOException {
    String policy = challenge.policy();
    if (refusals.containsKey(policy)) {
      return Optional.empty();
    }
    if (tries.merge(policy, 1, Integer::sum) > MAX_TRIES_PER_POLICY
        || tries.size() > MAX_POLICIES) {
      refusals.put(policy, endless());
      return Optional.empty();
    }
    try {
      return Optional.of(
          cp.tokens()
              .obtain(policy, sent.tokens(), () -> cp.grants().request(cp.origin(), challenge)));
    } catch (CountersignException refusal) {
      refusals.put(policy, refusal);
      return Optional.empty();
    }
  }
}
