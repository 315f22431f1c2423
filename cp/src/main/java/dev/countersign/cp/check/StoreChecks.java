package dev.countersign.cp.check;

import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.trial.BackendTrial;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;
import java.time.InstantSource;

/** Tries each store. */
public final class StoreChecks {
  private StoreChecks() {}

  public static void run(CpSettings settings, Vertx vertx, Report report) {
    settings.dataDir().ifPresent(folder -> DataDirCheck.run(folder, report));
    for (BackendSettings backend : settings.backends()) {
      new BackendTrial(backend, report, InstantSource.system()).run(vertx);
    }
  }
}
