package dev.countersign.cp.settings;

import dev.countersign.protocol.Wire;
import dev.countersign.service.settings.Environment;
import java.time.Duration;

/**
 * How long tokens and consumers' access keys live, and how many tokens one client address may ask
 * for.
 */
public record TokenSettings(
    Duration challengeLifetime,
    Duration maxLifetime,
    Duration maxKeyLifetime,
    int challengesPerSecond) {
  static TokenSettings read(Environment env) {
    return new TokenSettings(
        env.seconds("COUNTERSIGN_CHALLENGE_SECONDS", 10, 1, 3600),
        env.seconds("COUNTERSIGN_MAX_LIFETIME_SECONDS", 86_400, 1, Wire.MAX_LIFETIME),
        env.seconds("COUNTERSIGN_MAX_KEY_LIFETIME_SECONDS", 366 * 86_400, 1, Wire.MAX_LIFETIME),
        env.integer("COUNTERSIGN_CHALLENGES_PER_SECOND", 200, 1, 100_000_000));
  }
}
