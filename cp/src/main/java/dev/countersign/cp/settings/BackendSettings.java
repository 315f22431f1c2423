package dev.countersign.cp.settings;

import static java.util.Objects.requireNonNull;

import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One backend: the variables COUNTERSIGN_STORE_LABEL_..., which docs/backends.md describes. */
public record BackendSettings(
    String account,
    Kind kind,
    URI url,
    String user,
    String key,
    Map<String, String> options,
    Names names,
    Outbound.Settings link) {
  private static final String PREFIX = "COUNTERSIGN_STORE";

  public enum Kind {
    SWIFT,
    S3,
    WEBDAV
  }

  /** How the CP comes to know the way in which the store compares names. */
  public enum Names {
    PROBE,
    UNKNOWN,
    EXACT
  }

  static List<BackendSettings> readAll(Environment env) {
    Map<String, BackendSettings> byAccount = new LinkedHashMap<>();
    for (String label : env.labels(PREFIX, "URL")) {
      BackendSettings backend = read(env, PREFIX + "_" + label);
      if (byAccount.put(backend.account(), backend) != null) {
        throw new SettingException(
            PREFIX + "_" + label + "_ACCOUNT", "names an account that has a store already");
      }
    }
    return List.copyOf(byAccount.values());
  }

  /** The value of one of the kind's own settings, by the end of its name. */
  public String option(String suffix) {
    return requireNonNull(options.get(suffix));
  }

  /** The URL's path, with no slash at its end. */
  public String basePath() {
    return url.getRawPath().replaceFirst("/+\\z", "");
  }

  private static BackendSettings read(Environment env, String prefix) {
    String[] parts = env.required(prefix + "_URL", "KIND:URL").split(":", 2);
    if (parts.length != 2 || !parts[0].matches("swift|s3|webdav")) {
      throw new SettingException(prefix + "_URL", "must start with swift:, s3: or webdav:");
    }
    Kind kind = Kind.valueOf(parts[0].toUpperCase(Locale.ROOT));
    URI url = Environment.parse(prefix + "_URL", parts[1], Urls::parse);
    boolean signsIn =
        env.optionalSecret(prefix + "_KEY").isPresent()
            || env.optional(prefix + "_USER").isPresent()
            || kind == Kind.SWIFT;
    return new BackendSettings(
        env.required(prefix + "_ACCOUNT", "the account that this store holds"),
        kind,
        url,
        signsIn ? env.required(prefix + "_USER", "the store's user or access key") : "",
        signsIn ? env.secret(prefix + "_KEY", 1, "the store's password or secret key") : "",
        options(env, prefix + "_", kind, url),
        Names.valueOf(
            env.choice(prefix + "_NAMES", "probe", "unknown", "exact").toUpperCase(Locale.ROOT)),
        Outbound.Settings.read(env, prefix, 60));
  }

  private static Map<String, String> options(Environment env, String prefix, Kind kind, URI url) {
    return switch (kind) {
      case WEBDAV -> Map.of();
      case S3 ->
          Map.of(
              "REGION",
                  env.optional(prefix + "REGION")
                      .or(() -> env.optional("AWS_REGION"))
                      .orElse("us-east-1"),
              "STYLE", env.choice(prefix + "STYLE", "path", "virtual-host"),
              "BUCKETS", buckets(env, prefix + "BUCKETS"));
      case SWIFT -> {
        String auth =
            url.getRawPath().matches(".*/v3/?")
                ? env.choice(prefix + "AUTH", "password", "application-credential")
                : env.choice(prefix + "AUTH", "v1");
        yield Map.of(
            "AUTH",
            auth,
            "PROJECT",
            auth.equals("password")
                ? env.required(prefix + "PROJECT", "the Keystone project's name")
                : "",
            "DOMAIN",
            env.optional(prefix + "DOMAIN").orElse("Default"),
            "REGION",
            env.optional(prefix + "REGION").orElse(""),
            "INTERFACE",
            env.choice(prefix + "INTERFACE", "public", "internal"));
      }
    };
  }

  private static String buckets(Environment env, String setting) {
    List<String> buckets = env.list(setting);
    if (!buckets.stream().allMatch(name -> name.matches("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]"))) {
      throw new SettingException(
          setting, "must be names of buckets, separated by commas: 3 to 63 of a-z, 0-9, . and -");
    }
    return String.join(",", buckets);
  }

  @Override
  public String toString() {
    return "the store of " + account;
  }
}
