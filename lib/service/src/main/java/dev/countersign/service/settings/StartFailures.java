package dev.countersign.service.settings;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.QuarkusBindException;
import java.net.BindException;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the setting behind a failure that shows only once Quarkus is starting. */
final class StartFailures {
  private StartFailures() {}

  static Optional<SettingException> explain(Throwable failure) {
    List<Throwable> causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
    return causes.stream().map(StartFailures::ofOne).flatMap(Optional::stream).findFirst();
  }

  private static Optional<SettingException> ofOne(Throwable cause) {
    if (cause instanceof SettingException named) {
      return Optional.of(named);
    }
    if (cause instanceof SQLException sql) {
      return ofDatabase(requireNonNullElse(sql.getSQLState(), ""), firstLine(cause));
    }
    if (cause instanceof QuarkusBindException
        || cause instanceof BindException
        || String.valueOf(cause.getMessage())
            .startsWith("Unable to start the management interface")) {
      return Optional.of(
          new SettingException(
              "COUNTERSIGN_PORT",
              "or COUNTERSIGN_MANAGEMENT_PORT is taken, or its host is not this machine: "
                  + firstLine(cause)));
    }
    if (String.valueOf(cause.getMessage()).startsWith("Invalid key/certificate pair")) {
      return Optional.of(
          new SettingException(
              TlsSettings.CERTIFICATE,
              "and "
                  + TlsSettings.KEY
                  + " must name a PEM certificate chain and its unencrypted key"));
    }
    return Optional.empty();
  }

  private static Optional<SettingException> ofDatabase(String state, String message) {
    if (state.startsWith("28")) {
      return Optional.of(
          new SettingException(
              "COUNTERSIGN_DB_PASSWORD", "or COUNTERSIGN_DB_USER is refused: " + message));
    }
    return state.matches("(08|3D|53|57)...|42501")
        ? Optional.of(
            new SettingException(
                "COUNTERSIGN_DB_URL", "names a database that cannot be used: " + message))
        : Optional.empty();
  }

  private static String firstLine(Throwable cause) {
    return String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
  }
}
