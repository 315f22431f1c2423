package dev.countersign.acp.check;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;
import java.util.Optional;

/** Tries each LDAP directory. */
public final class DirectoryChecks {
  private DirectoryChecks() {}

  public static void run(AcpSettings settings, Vertx vertx, Optional<String> user, Report report) {
    settings.directories().forEach(each -> report.warn(each.link().name(), "was not tried"));
  }
}
