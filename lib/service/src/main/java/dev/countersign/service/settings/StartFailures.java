package dev.countersign.service.settings;

import dev.countersign.service.problem.Failure;
import io.quarkus.runtime.QuarkusBindException;
import java.net.BindException;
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
    return causes.stream()
        .map(StartFailures::ofOne)
        .flatMap(Optional::stream)
        .findFirst()
        .or(() -> DatabaseRefusals.explain(failure));
  }

  private static Optional<SettingException> ofOne(Throwable cause) {
    if (cause instanceof SettingException named) {
      return Optional.of(named);
    }
    if (cause instanceof Failure failure) {
      return failure.particulars().flatMap(DatabaseRefusals::explain);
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

  private static String firstLine(Throwable cause) {
    return String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
  }
}
