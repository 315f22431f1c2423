package dev.countersign.service.settings;

import dev.countersign.service.tls.Trust;
import dev.countersign.service.tls.UntrustedServer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import java.security.cert.X509Certificate;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.postgresql.ssl.WrappedFactory;

/**
 * How to reach PostgreSQL, for both drivers: Vert.x's for requests and notices, and JDBC for
 * migrations. Each would read {@code sslmode} in its own way, so neither is given the URL's.
 */
public final class DatabaseSettings {
  public static final String URL = "COUNTERSIGN_DB_URL";
  public static final String USER = "COUNTERSIGN_DB_USER";
  public static final String PASSWORD = "COUNTERSIGN_DB_PASSWORD";
  public static final String CONNECTIONS = "COUNTERSIGN_DB_CONNECTIONS";

  private static final Logger LOG = Logger.getLogger(DatabaseSettings.class);
  private static final String CA_FILE = "COUNTERSIGN_DB_CA_FILE";
  public static final String TIMEOUT = "COUNTERSIGN_DB_CONNECT_SECONDS";
  private static final String SSL_MODE = "sslmode=";

  /** What the JDBC driver makes its TLS sockets with. It takes only the name of a class. */
  @RegisterForReflection
  public static final class JdbcSockets extends WrappedFactory {
    public JdbcSockets() {
      factory = new DatabaseSettings(Environment.ofProcess()).trust().orElseThrow().sockets();
    }
  }

  private final String address;
  private final List<String> otherParameters;
  private final Optional<Trust> trust;

  /** The mode, if it lets a server do without TLS. Release 0.1.0 took such modes. */
  private final Optional<String> optionalTls;

  private final String user;
  private final String password;
  private final int connections;
  private final int connectSeconds;

  public DatabaseSettings(Environment env) {
    String url = env.required(URL, "postgresql://HOST:PORT/DATABASE");
    if (!url.matches("postgresql://[^@/?]+/[^/?]+(\\?.*)?")) {
      throw new SettingException(
          URL, "must be postgresql://HOST:PORT/DATABASE, with no user or password in it");
    }
    List<String> parts = Stream.of(url.split("[?&]")).filter(part -> !part.isEmpty()).toList();
    List<String> parameters = parts.subList(1, parts.size());
    address = parts.get(0);
    otherParameters = parameters.stream().filter(parameter -> !isAboutTls(parameter)).toList();
    Optional<String> sslMode = sslMode(parameters);
    Optional<List<X509Certificate>> authorities = env.certificates(CA_FILE);
    trust = trust(sslMode, authorities);
    optionalTls = sslMode.filter(mode -> mode.matches("prefer|allow") && authorities.isEmpty());
    user = env.required(USER, "the database user");
    password = env.secret(PASSWORD, 1, "the database user's password");
    connections = env.integer(CONNECTIONS, 16, 6, 1000);
    connectSeconds = env.integer(TIMEOUT, 60, 1, 3600);
    try {
      connectOptions();
    } catch (IllegalArgumentException e) {
      // The parser's message quotes the URL, whose parameters may hold a secret.
      throw new SettingException(URL, "has a malformed host, port, name or parameter");
    }
  }

  /** Empty if connections are made without TLS. */
  public Optional<Trust> trust() {
    return trust;
  }

  public boolean isTlsOptional() {
    return optionalTls.isPresent();
  }

  public int connections() {
    return connections;
  }

  public int connectSeconds() {
    return connectSeconds;
  }

  public PgConnectOptions connectOptions() {
    return connectOptions(
        refusal -> LOG.warnf("The database is not trusted: %s", refusal.getMessage()));
  }

  /** Vert.x's driver fails with no word of why a server was refused, so the witness is told. */
  public PgConnectOptions connectOptions(Consumer<UntrustedServer> witness) {
    PgConnectOptions options =
        PgConnectOptions.fromUri(urlWith(otherParameters))
            .setUser(user)
            .setPassword(password)
            // VERIFY_CA means "TLS or nothing" here; Trust checks the host name itself.
            .setSslMode(
                optionalTls
                    .map(SslMode::of)
                    .orElse(trust.isPresent() ? SslMode.VERIFY_CA : SslMode.DISABLE))
            .setHostnameVerificationAlgorithm("");
    trust.ifPresent(tls -> options.setTrustOptions(tls.reportingTo(witness)));
    // PgBouncer refuses this parameter, and since PostgreSQL 12 its default loses no digits.
    Map<String, String> startUp = new HashMap<>(options.getProperties());
    startUp.remove("extra_float_digits");
    return options.setProperties(startUp);
  }

  /** A connection outside of any pool. Blocks. */
  public Connection connect() throws SQLException {
    return DriverManager.getConnection(jdbcUrl(), user, password);
  }

  Map<String, String> quarkusProperties() {
    return Map.of(
        "quarkus.datasource.reactive.url",
        address,
        "quarkus.datasource.reactive.max-size",
        Integer.toString(connections),
        "quarkus.datasource.jdbc.url",
        jdbcUrl(),
        "quarkus.datasource.jdbc.acquisition-timeout",
        connectSeconds + "s",
        "quarkus.datasource.username",
        user,
        "quarkus.datasource.password",
        password);
  }

  private String jdbcUrl() {
    List<String> parameters = new ArrayList<>();
    parameters.add("connectTimeout=" + connectSeconds);
    parameters.add("sslResponseTimeout=" + connectSeconds * 1000);
    // A named statement would be lost behind a pooler in transaction mode.
    parameters.add("prepareThreshold=0");
    parameters.addAll(otherParameters);
    parameters.add(
        trust.isPresent()
            ? SSL_MODE
                + optionalTls.orElse("require")
                + "&sslfactory="
                + JdbcSockets.class.getName()
            : "sslmode=disable");
    return "jdbc:" + urlWith(parameters);
  }

  private String urlWith(List<String> parameters) {
    return parameters.isEmpty() ? address : address + "?" + String.join("&", parameters);
  }

  private static boolean isAboutTls(String parameter) {
    return parameter.toLowerCase(Locale.ROOT).matches("(ssl|tls).*");
  }

  private static Optional<String> sslMode(List<String> parameters) {
    List<String> given = parameters.stream().filter(DatabaseSettings::isAboutTls).toList();
    if (given.size() > 1 || !given.stream().allMatch(one -> one.startsWith(SSL_MODE))) {
      throw new SettingException(
          URL, "takes one parameter for TLS, as in ?sslmode=verify-full; name CAs in " + CA_FILE);
    }
    return given.stream().map(mode -> mode.substring(SSL_MODE.length())).findFirst();
  }

  private static Optional<Trust> trust(
      Optional<String> sslMode, Optional<List<X509Certificate>> authorities) {
    Trust full = new Trust(CA_FILE, URL, authorities);
    return switch (sslMode.orElse(authorities.isPresent() ? "verify-full" : "disable")) {
      case "verify-full", "require", "prefer", "allow" -> Optional.of(full);
      case "verify-ca" -> {
        if (authorities.isEmpty()) {
          throw new SettingException(
              CA_FILE, "is not set, so sslmode=verify-ca would accept any public certificate");
        }
        yield Optional.of(full.unsafeForAnyHost());
      }
      case "disable" -> {
        if (authorities.isPresent()) {
          throw new SettingException(CA_FILE, "is set, but " + URL + " says sslmode=disable");
        }
        yield Optional.empty();
      }
      default ->
          throw new SettingException(
              URL, "must have sslmode=verify-full, require, verify-ca, prefer, allow or disable");
    };
  }
}
