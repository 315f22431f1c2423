package dev.countersign.client;

import dev.countersign.client.CountersignException.Distrust;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Text;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.time.Duration;

/** Puts the JDK's network failures, many of which have no message, into words. */
final class NetworkFailures {
  private NetworkFailures() {}

  static CountersignException explain(URI origin, Throwable failure) {
    String reason = "the connection failed";
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        String untrusted = "the TLS certificate of " + origin + " is not trusted: ";
        return cause.getCause() instanceof CertPathBuilderException
            ? new CountersignException(
                Distrust.UNKNOWN_CA, untrusted + "no known CA signed it", failure)
            : new CountersignException(Kind.UNTRUSTED, untrusted + cause.getMessage(), failure);
      }
      if (cause instanceof UnresolvedAddressException) {
        reason = "there is no such host";
      } else if (cause.getMessage() != null) {
        reason = cause.getMessage();
      } else if (cause instanceof ConnectException) {
        reason = "nothing accepts connections there";
      }
    }
    return new CountersignException(
        Kind.UNAVAILABLE, "cannot talk to " + origin + ": " + Text.abridged(reason), failure);
  }

  static CountersignException stalled(URI origin, Duration patience) {
    return new CountersignException(
        Kind.UNAVAILABLE, "%s was silent for %d s".formatted(origin, patience.toSeconds()));
  }

  static InterruptedIOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("interrupted");
  }
}
