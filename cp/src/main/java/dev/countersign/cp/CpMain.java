package dev.countersign.cp;

import dev.countersign.cp.check.StoreChecks;
import dev.countersign.cp.check.WebhookChecks;
import dev.countersign.cp.key.AccessKeyCheck;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.check.CheckCommand;
import dev.countersign.service.check.CheckedDatabase;
import dev.countersign.service.check.Report;
import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.Launcher;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.vertx.core.Vertx;
import java.util.Optional;

/** Starts the Cloud Provider, or checks its settings. */
@QuarkusMain
public final class CpMain {
  private static final int DEFAULT_PORT = 8443;

  private CpMain() {}

  public static void main(String[] args) {
    if (CheckCommand.isAsked(args)) {
      CheckCommand.run(args, DEFAULT_PORT, CpSettings::read, CpMain::check);
    } else {
      Launcher.run(DEFAULT_PORT, CpSettings::read);
    }
  }

  private static void check(
      CpSettings settings,
      Vertx vertx,
      Optional<CheckedDatabase> database,
      Optional<String> user,
      Report report) {
    user.ifPresent(name -> report.warn("--user", "only an ACP knows people, so it is ignored"));
    if (settings.dataDir().isPresent()
        && database.filter(CheckedDatabase::sharesSessions).isPresent()) {
      report.fail(
          "local store",
          "its lock cannot be held behind a pooler in transaction mode",
          DatabaseSettings.URL);
    }
    database.ifPresent(checked -> AccessKeyCheck.run(settings, checked, report));
    StoreChecks.run(settings, vertx, report);
    WebhookChecks.run(settings, vertx, report);
  }
}
