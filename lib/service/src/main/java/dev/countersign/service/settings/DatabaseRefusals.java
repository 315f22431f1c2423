package dev.countersign.service.settings;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.tls.UntrustedServer;
import io.vertx.pgclient.PgException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the setting behind a database that cannot be used, from either driver's failure. */
public final class DatabaseRefusals {
  private DatabaseRefusals() {}

  public static Optional<SettingException> explain(Throwable failure) {
    return UntrustedServer.behind(failure)
        .map(untrusted -> unusable(String.valueOf(untrusted.getMessage())))
        .or(
            () ->
                Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                    .flatMap(cause -> ofOne(cause).stream())
                    .findFirst());
  }

  private static Optional<SettingException> ofOne(Throwable cause) {
    String message = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    if (cause instanceof PgException pg) {
      return ofState(requireNonNullElse(pg.getSqlState(), ""), message);
    }
    if (!(cause instanceof SQLException sql)) {
      return Optional.empty();
    }
    // The pool's own time-out has no state.
    return message.contains("Acquisition timeout")
        ? Optional.of(unusable("it did not answer within " + DatabaseSettings.TIMEOUT))
        : ofState(requireNonNullElse(sql.getSQLState(), ""), message);
  }

  /** PostgreSQL and PgBouncer have no states of their own for the first two, only their words. */
  private static Optional<SettingException> ofState(String state, String message) {
    if (message.matches(".*(no encryption|SSL off|SSL required).*")) {
      return Optional.of(
          unusable(message + "; if it demands TLS, add ?sslmode=verify-full to the URL"));
    }
    if (state.startsWith("28") || message.contains("authentication failed")) {
      return Optional.of(
          new SettingException(
              DatabaseSettings.PASSWORD,
              "or " + DatabaseSettings.USER + " is refused: " + message));
    }
    return state.matches("(08|3D|53|57)...|42501|25006")
        ? Optional.of(unusable(message))
        : Optional.empty();
  }

  private static SettingException unusable(String why) {
    return new SettingException(
        DatabaseSettings.URL, "names a database that cannot be used: " + why);
  }
}
