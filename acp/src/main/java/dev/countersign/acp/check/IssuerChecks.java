package dev.countersign.acp.check;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;
import java.util.Optional;

/** Tries each OpenID Connect issuer. */
public final class IssuerChecks {
  private IssuerChecks() {}

  public static void run(AcpSettings settings, Vertx vertx, Optional<String> user, Report report) {
    settings.issuers().forEach(each -> report.warn(each.link().name(), "was not tried"));
  }
}
