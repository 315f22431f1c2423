package dev.countersign.cp.check;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;

/** Tries each store. */
public final class StoreChecks {
  private StoreChecks() {}

  public static void run(CpSettings settings, Vertx vertx, Report report) {
    settings.backends().forEach(each -> report.warn(each.link().name(), "was not tried"));
  }
}
