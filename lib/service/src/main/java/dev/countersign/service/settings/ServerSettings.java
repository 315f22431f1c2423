package dev.countersign.service.settings;

import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.Urls;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The settings that both services have: their identity, listener, database and log. */
public final class ServerSettings {
  private static final String URL = "COUNTERSIGN_URL";
  private static final String SIGNING_KEY = "COUNTERSIGN_SIGNING_KEY";
  private static final String PLAIN_HTTP = "COUNTERSIGN_PLAIN_HTTP";
  private static final String DB_URL = "COUNTERSIGN_DB_URL";

  private ServerSettings() {}

  /** The origins at which clients reach the service. The first one goes into the URLs it issues. */
  public static List<String> origins(Environment env) {
    String urls = env.required(URL, "the URL at which clients reach this service");
    List<String> origins =
        Stream.of(urls.split(",", -1))
            .map(url -> Environment.parse(URL, url.strip(), Urls::parseOrigin))
            .toList();
    if (origins.size() > Descriptor.MAX_ORIGINS) {
      throw new SettingException(URL, "may list at most " + Descriptor.MAX_ORIGINS + " URLs");
    }
    return origins;
  }

  public static SigningKey signingKey(Environment env) {
    String key = env.secret(SIGNING_KEY, 1, "this service's private key, as PEM or a JWK");
    return Environment.parse(SIGNING_KEY, key, SigningKey::parse);
  }

  /** The listener, database and log settings under the names that Quarkus knows them by. */
  static Map<String, String> quarkusProperties(Environment env, int defaultPort) {
    Map<String, String> properties = new HashMap<>(listener(env, defaultPort));
    properties.putAll(database(env));
    String level = env.choice("COUNTERSIGN_LOG_LEVEL", "info", "debug", "warn", "error");
    // Only our own categories: libraries print headers and SQL parameters at their debug levels.
    properties.put(
        "quarkus.log.category.\"dev.countersign\".level", level.toUpperCase(Locale.ROOT));
    return properties;
  }

  private static Map<String, String> listener(Environment env, int defaultPort) {
    String host = env.optional("COUNTERSIGN_HOST").orElse("127.0.0.1");
    String port = Integer.toString(env.integer("COUNTERSIGN_PORT", defaultPort, 1, 65535));
    if (env.flag(PLAIN_HTTP)) {
      return Map.of("quarkus.http.host", host, "quarkus.http.port", port);
    }
    Path certificate =
        env.readableFile(
            "COUNTERSIGN_TLS_CERT_FILE",
            "a PEM certificate chain, or set " + PLAIN_HTTP + "=true behind a TLS proxy");
    Path key = env.readableFile("COUNTERSIGN_TLS_KEY_FILE", "the certificate's PEM private key");
    return Map.of(
        "quarkus.http.host",
        host,
        "quarkus.http.ssl-port",
        port,
        "quarkus.http.insecure-requests",
        "disabled",
        "quarkus.tls.key-store.pem.server.cert",
        certificate.toString(),
        "quarkus.tls.key-store.pem.server.key",
        key.toString());
  }

  private static Map<String, String> database(Environment env) {
    String url = env.required(DB_URL, "postgresql://HOST:PORT/DATABASE");
    if (!url.matches("postgresql://[^@/?]+/[^/?]+(\\?.*)?")) {
      throw new SettingException(
          DB_URL, "must be postgresql://HOST:PORT/DATABASE, with no user or password in it");
    }
    return Map.of(
        "quarkus.datasource.reactive.url", url,
        "quarkus.datasource.jdbc.url", "jdbc:" + url,
        "quarkus.datasource.username", env.required("COUNTERSIGN_DB_USER", "the database user"),
        "quarkus.datasource.password",
            env.secret("COUNTERSIGN_DB_PASSWORD", 1, "the database user's password"),
        "quarkus.datasource.reactive.max-size",
            Integer.toString(env.integer("COUNTERSIGN_DB_CONNECTIONS", 16, 2, 1000)));
  }
}
