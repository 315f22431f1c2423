package dev.countersign.acp.identity.oidc;

import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Problem;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** One issuer's refusals. The person gets plain words, and the log gets the setting. */
final class Refusals {
  private static final Logger LOG = Logger.getLogger(Refusals.class);

  private final RateLimiter repeats = new RateLimiter(1, Duration.ofMinutes(1), System::nanoTime);
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final IssuerSettings settings;

  Refusals(IssuerSettings settings) {
    this.settings = settings;
  }

  /** A 401 that no setting would mend. {@code fault} completes "the token from X ...". */
  Problem ofToken(String fault) {
    return Unauthorized.because("the token from " + settings.source() + " " + fault);
  }

  Problem ofToken(String fault, String setting) {
    return explained(ofToken(fault), "a token " + fault, setting);
  }

  /** A 502, whose particulars only the operator sees. */
  Problem ofAnswer(String particulars, String setting) {
    return explained(
        new Problem(502, "the identity provider gave an answer that cannot be used"),
        particulars,
        setting);
  }

  /** Logs the particulars, at most once a minute, and attaches them for {@code check}. */
  Problem explained(Problem answer, String particulars, String setting) {
    String detail = particulars.replaceAll("\\p{C}", "?");
    if (repeats.take(detail, 1).isZero()) {
      LOG.warnf("%s: %s; check %s", settings.link().name(), detail, settings.variable(setting));
    }
    return answer.withParticulars(new IssuerFault(detail, settings.variable(setting)));
  }

  /** For what is let through but may be a mistake. The text must not vary with the token. */
  void warnOnce(String text) {
    if (warned.add(text)) {
      LOG.warnf("%s: %s", settings.link().name(), text);
    }
  }
}
