package dev.countersign.cp.check;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.WebhookSettings;
import dev.countersign.cp.webhook.WebhookClient;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;
import java.time.InstantSource;

/** Tries each origin that events may be sent to. */
public final class WebhookChecks {
  private WebhookChecks() {}

  public static void run(CpSettings settings, Vertx vertx, Report report) {
    WebhookClient client = new WebhookClient(settings, vertx, InstantSource.system());
    for (String origin : settings.webhooks().origins()) {
      try {
        judge(origin, client.isCountersign(origin).await().indefinitely(), report);
      } catch (RuntimeException e) {
        report.fail(subject(origin), e, WebhookSettings.ORIGINS);
      }
    }
  }

  private static void judge(String origin, boolean isCountersign, Report report) {
    if (isCountersign) {
      report.fail(
          subject(origin),
          "an ACP or a CP answers there, and an ACP must never learn the names of objects",
          WebhookSettings.ORIGINS);
    } else if (origin.startsWith("https:")) {
      report.ok(subject(origin), "the server answers, and its certificate is trusted");
    } else {
      report.warn(
          subject(origin), "the server answers, but objects' names will travel unencrypted");
    }
  }

  private static String subject(String origin) {
    return "webhooks at " + origin;
  }
}
