package dev.countersign.cp.settings;

import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import dev.countersign.service.settings.SettingException;
import java.net.URI;
import java.util.Collections;
import java.util.List;

/**
 * Where events may be sent: the variables COUNTERSIGN_WEBHOOK_..., which docs/events.md describes.
 *
 * @param backlog how many events of one account may wait
 */
public record WebhookSettings(List<String> origins, int backlog, Outbound.Settings link) {
  public static final String ORIGINS = "COUNTERSIGN_WEBHOOK_ORIGINS";

  private static final String PREFIX = "COUNTERSIGN_WEBHOOK";

  static WebhookSettings read(Environment env) {
    List<String> origins =
        env.list(ORIGINS).stream()
            .map(url -> Environment.parse(ORIGINS, url, Urls::parseOrigin))
            .toList();
    if (!Collections.disjoint(origins, ServerSettings.origins(env))) {
      throw new SettingException(ORIGINS, "cannot list the CP itself");
    }
    return new WebhookSettings(
        origins,
        env.integer(PREFIX + "_BACKLOG", 100_000, 1, 10_000_000),
        Outbound.Settings.read(env, PREFIX, 10).addressedBy(ORIGINS));
  }

  public boolean areOff() {
    return origins.isEmpty();
  }

  public boolean allows(URI url) {
    return origins.contains(Urls.origin(url));
  }
}
