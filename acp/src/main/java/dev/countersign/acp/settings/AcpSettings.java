package dev.countersign.acp.settings;

import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.PasswordRule;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;

/** The ACP's own settings. Not a record, whose {@code toString} would show the secrets. */
@Singleton
public final class AcpSettings {
  public static final String ADMIN_PASSWORD = "COUNTERSIGN_ADMIN_PASSWORD";

  private static final String ADMIN_USER = "COUNTERSIGN_ADMIN_USER";
  private static final int MIN_SECRET_LENGTH = 32;
  private static final int EIGHT_HOURS = 8 * 3600;
  private static final int THIRTY_DAYS = 30 * 24 * 3600;

  private final String origin;
  private final SigningKey signingKey;
  private final String sessionSecret;
  private final Duration sessionLifetime;
  private final int sessionsPerUser;
  private final String adminName;
  private final Optional<String> adminPassword;

  public AcpSettings(Environment env) {
    origin = ServerSettings.origins(env).get(0);
    signingKey = ServerSettings.signingKey(env);
    sessionSecret =
        env.secret(
            "COUNTERSIGN_SESSION_SECRET",
            MIN_SECRET_LENGTH,
            "a random secret of at least " + MIN_SECRET_LENGTH + " characters");
    sessionLifetime = env.seconds("COUNTERSIGN_SESSION_SECONDS", EIGHT_HOURS, 1, THIRTY_DAYS);
    sessionsPerUser = env.integer("COUNTERSIGN_SESSIONS_PER_USER", 1000, 1, 100_000);
    adminName =
        Environment.parse(ADMIN_USER, env.optional(ADMIN_USER).orElse("admin"), Names::user);
    adminPassword =
        env.optionalSecret(ADMIN_PASSWORD)
            .map(password -> Environment.parse(ADMIN_PASSWORD, password, PasswordRule::check));
  }

  @Inject
  AcpSettings() {
    this(Environment.ofProcess());
  }

  /** What every policy URI starts with, whichever Host header a request has. */
  public String origin() {
    return origin;
  }

  public SigningKey signingKey() {
    return signingKey;
  }

  public String sessionSecret() {
    return sessionSecret;
  }

  public Duration sessionLifetime() {
    return sessionLifetime;
  }

  public int sessionsPerUser() {
    return sessionsPerUser;
  }

  public String adminName() {
    return adminName;
  }

  public Optional<String> adminPassword() {
    return adminPassword;
  }
}
