package dev.countersign.it.tls;

import dev.countersign.it.support.TestCa;
import java.nio.file.Path;
import java.time.Duration;

/** The certificate that a server at {@code localhost} shows to a client that trusts one CA. */
enum ServerCertificate {
  FORGED("is not validly signed by the trusted CA CN=Test CA", "_CA_FILE"),
  MISNAMED("is for elsewhere.example, and not for localhost", "_(URL|ISSUER)"),
  EXPIRED("expired at", "_(URL|ISSUER)"),
  GOOD("", "");

  private static final TestCa TRUSTED = new TestCa();
  private static final Duration LASTING = Duration.ofDays(60);

  private final String reason;
  private final String settingsEnd;

  ServerCertificate(String reason, String settingsEnd) {
    this.reason = reason;
    this.settingsEnd = settingsEnd;
  }

  static Path trustedCa() {
    return TRUSTED.file();
  }

  TestCa.Issued issue() {
    return switch (this) {
      case FORGED -> new TestCa().issue("localhost", LASTING);
      case MISNAMED -> TRUSTED.issue("elsewhere.example", LASTING);
      case EXPIRED -> TRUSTED.issue("localhost", Duration.ofDays(-1));
      case GOOD -> TRUSTED.issue("localhost", LASTING);
    };
  }

  /** A pattern for the line that gives the cause, and the setting with this prefix. */
  String complaint(String prefix) {
    return reason + ".*; check .*" + prefix + settingsEnd;
  }
}
