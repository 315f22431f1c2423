package dev.countersign.cp.settings;

import dev.countersign.protocol.Wire;
import dev.countersign.service.settings.Environment;
import java.time.Duration;

/** How long tokens live, and how many one client address may ask for. */
public record TokenSettings(
    Duration challengeLifetime, Duration maxLifetime, int challengesPerSecond) {
  static TokenSettings read(Environment env) {
    return new TokenSettings(
        env.seconds("COUNTERSIGN_CHALLENGE_SECONDS", 10, 1, 3600),
        env.seconds("COUNTERSIGN_MAX_LIFETIME_SECONDS", 86_400, 1, Wire.MAX_LIFETIME),
        env.integer("COUNTERSIGN_CHALLENGES_PER_SECOND", 200, 1, 100_000_000));
  }
}
