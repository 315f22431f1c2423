package dev.countersign.acp.authn.oidc;

import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.UpstreamError;
import dev.countersign.service.time.MonotonicNanos;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** Makes the failures of one issuer. The person gets plain words, and the log gets the setting. */
final class IssuerFailures {
  private static final Logger LOG = Logger.getLogger(IssuerFailures.class);

  private final RateLimiter repeats;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final IssuerSettings settings;

  IssuerFailures(IssuerSettings settings, InstantSource clock) {
    this.repeats = new RateLimiter(1, Duration.ofMinutes(1), new MonotonicNanos(clock));
    this.settings = settings;
  }

  /**
   * Refuses a token for a cause that no setting would change. {@code fault} completes "the token
   * from X ...".
   */
  Failure ofToken(String fault) {
    return Unauthorized.because("the token from " + settings.source() + " " + fault);
  }

  Failure ofToken(String fault, String setting) {
    return explained(ofToken(fault), "a token " + fault, setting);
  }

  /** The issuer's answer is unusable. Only the operator sees the particulars. */
  Failure ofAnswer(String particulars, String setting) {
    return explained(
        new UpstreamError("the identity provider gave an answer that cannot be used"),
        particulars,
        setting);
  }

  /** Logs the particulars, at most once a minute, and attaches them for {@code check}. */
  Failure explained(Failure failure, String particulars, String setting) {
    String detail = particulars.replaceAll("\\p{C}", "?");
    if (repeats.take(detail, 1).isZero()) {
      LOG.warnf("%s: %s; check %s", settings.link().name(), detail, settings.variable(setting));
    }
    return failure.withParticulars(new IssuerFault(detail, settings.variable(setting)));
  }

  /** For what is let through but may be a mistake. The text must not vary with the token. */
  void warnOnce(String text) {
    if (warned.add(text)) {
      LOG.warnf("%s: %s", settings.link().name(), text);
    }
  }
}
