package dev.countersign.service.tls;

import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Why a server's certificate was refused, and the setting to look at. The message has both. */
public final class UntrustedServer extends CertificateException {
  private static final long serialVersionUID = 1;

  private final String reason;
  private final String setting;

  UntrustedServer(String reason, String setting) {
    super(reason + "; check " + setting);
    this.reason = reason;
    this.setting = setting;
  }

  /** The refusal that a library has wrapped in failures of its own. */
  public static Optional<UntrustedServer> behind(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .filter(UntrustedServer.class::isInstance)
        .map(UntrustedServer.class::cast)
        .findFirst();
  }

  public String reason() {
    return reason;
  }

  public String setting() {
    return setting;
  }
}
