package dev.countersign.cp.settings;

import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The CP's own settings. docs/configuration.md describes each.
 *
 * @param operatorSecret what the operator sends to the /admin routes
 * @param sealSecret what the keys of cookies and S3 credentials are derived from
 * @param secondSealSecret the next or the previous one, which still opens access keys
 */
public record CpSettings(
    List<String> origins,
    SigningKey key,
    List<VerifyingKey> publicKeys,
    String operatorSecret,
    String sealSecret,
    Optional<String> secondSealSecret,
    Optional<Path> dataDir,
    List<BackendSettings> backends,
    List<Site> sites,
    List<S3Domain> s3Domains,
    WebhookSettings webhooks,
    TokenSettings tokens,
    Duration sweepInterval,
    Duration orphanGrace,
    Duration lifecycleDay) {
  public static final String DATA_DIR = "COUNTERSIGN_DATA_DIR";

  private static final String SEAL_SECRET = "COUNTERSIGN_SEAL_SECRET";
  private static final int MIN_SECRET_LENGTH = 32;

  public static CpSettings read(Environment env) {
    List<BackendSettings> backends = BackendSettings.readAll(env);
    if (backends.isEmpty()) {
      env.required(
          DATA_DIR, "the folder for objects' bytes, or name a backend in COUNTERSIGN_STORE_...");
    }
    return new CpSettings(
        ServerSettings.origins(env),
        ServerSettings.signingKey(env),
        ServerSettings.publicKeys(env),
        operatorSecret(env),
        sealSecret(env),
        optionalSecret(env, "COUNTERSIGN_SECOND_SEAL_SECRET"),
        env.optional(DATA_DIR).map(folder -> Path.of(folder).toAbsolutePath()),
        backends,
        Site.readAll(env),
        S3Domain.readAll(env),
        WebhookSettings.read(env),
        TokenSettings.read(env),
        env.seconds("COUNTERSIGN_SWEEP_SECONDS", 5, 1, 3600),
        env.seconds("COUNTERSIGN_ORPHAN_GRACE_SECONDS", 300, 1, 86_400),
        env.seconds("COUNTERSIGN_LIFECYCLE_DAY_SECONDS", 86_400, 1, 86_400));
  }

  private static String operatorSecret(Environment env) {
    return env.secret(
        "COUNTERSIGN_OPERATOR_SECRET", MIN_SECRET_LENGTH, "a random secret for the /admin routes");
  }

  /** Where it is not set, the operator's secret serves for both, as it did in release 0.1.0. */
  private static String sealSecret(Environment env) {
    return optionalSecret(env, SEAL_SECRET).orElseGet(() -> operatorSecret(env));
  }

  private static Optional<String> optionalSecret(Environment env, String name) {
    return env.optionalSecret(name)
        .map(set -> env.secret(name, MIN_SECRET_LENGTH, "a random secret"));
  }

  @Override
  public String toString() {
    return "settings of the CP at " + origins;
  }
}
