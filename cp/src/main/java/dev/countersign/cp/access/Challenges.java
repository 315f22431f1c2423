package dev.countersign.cp.access;

import dev.countersign.cp.settings.TokenSettings;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Refusal.Throttled;
import dev.countersign.service.time.MonotonicNanos;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Issues the tokens of message 2, at a bounded rate for each client address. */
final class Challenges {
  private static final int RANDOM_BYTES = 24;
  private static final int BURST_SECONDS = 10;

  /** Guards that inherit can offer more policies to choose from than a request has room for. */
  private static final int MAX_ALTERNATIVES = 32;

  /** Keeps a token from starting with a dash or with the prefix of a session. */
  private static final String PREFIX = "ct_";

  private static final int LENGTH = PREFIX.length() + RANDOM_BYTES * 4 / 3;

  /** Rules with the same policy and keys are met by one token. */
  private record Issuer(String policy, Set<VerifyingKey> keys) {}

  private final TokenTable table;
  private final InstantSource clock;
  private final Duration lifetime;
  private final int burst;
  private final RateLimiter limiter;
  private final AccessMetrics metrics;

  Challenges(TokenTable table, InstantSource clock, TokenSettings settings, AccessMetrics metrics) {
    this.metrics = metrics;
    this.table = table;
    this.clock = clock;
    this.lifetime = settings.challengeLifetime();
    int perSecond = settings.challengesPerSecond();
    this.burst = perSecond * BURST_SECONDS;
    this.limiter =
        new RateLimiter(
            burst, Duration.ofSeconds(1).dividedBy(perSecond), new MonotonicNanos(clock));
  }

  /** Whether this CP could have issued the token; others need no look-up. */
  static boolean isOurs(String token) {
    return token.length() == LENGTH && token.startsWith(PREFIX);
  }

  Uni<Decision> issue(Caller caller, List<LevelCheck.Lacking> lacking) {
    boolean isChoice = lacking.size() == 1 && lacking.get(0).require() == Guard.Require.ANY;
    List<Issuer> issuers =
        issuers(lacking.stream().flatMap(part -> part.rules().stream()))
            .limit(isChoice ? MAX_ALTERNATIVES : Wire.MAX_TOKENS_PER_REQUEST)
            .toList();
    // More than a whole burst could never be had.
    Duration wait = limiter.take(caller.address(), Math.min(issuers.size(), burst));
    if (!wait.isZero()) {
      metrics.throttled();
      throw new Throttled("this address has asked for too many tokens; reuse one, or wait", wait);
    }
    Instant expiresAt = clock.instant().plus(lifetime);
    List<Challenge> challenges = new ArrayList<>();
    List<Token> rows = new ArrayList<>();
    for (Issuer issuer : issuers) {
      String token = PREFIX + Secrets.random(RANDOM_BYTES);
      challenges.add(new Challenge(issuer.policy(), token));
      rows.add(
          new Token(
              Secrets.sha256(token),
              issuer.policy(),
              Caller.idOf(caller.user()),
              expiresAt,
              new Token.Pending(List.copyOf(issuer.keys()))));
    }
    boolean oneIsEnough = lacking.stream().allMatch(part -> isMetByAnyOf(part, issuers));
    return table
        .add(rows)
        .invoke(() -> metrics.challenged(rows.size()))
        .replaceWith(new Decision.Challenged(challenges, oneIsEnough));
  }

  private static boolean isMetByAnyOf(LevelCheck.Lacking part, List<Issuer> issuers) {
    return issuers.size() == 1
        || (part.require() == Guard.Require.ANY
            && issuers(part.rules().stream()).toList().containsAll(issuers));
  }

  private static Stream<Issuer> issuers(Stream<GuardRule> rules) {
    return rules.map(rule -> new Issuer(rule.policy(), Set.copyOf(rule.keys()))).distinct();
  }
}
