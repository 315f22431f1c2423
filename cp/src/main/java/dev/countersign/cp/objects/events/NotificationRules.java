package dev.countersign.cp.objects.events;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.WebhookSettings;
import dev.countersign.cp.webhook.Outbox;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Urls;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;

/** Each container's notification rules, for a caller who may manage it. */
@Singleton
public class NotificationRules {
  private static final int MAX_URL_LENGTH = 1024;

  private final WebhookSettings webhooks;
  private final ContainerSettings settings;
  private final Outbox outbox;

  NotificationRules(CpSettings cp, ContainerSettings settings, Outbox outbox) {
    this.webhooks = cp.webhooks();
    this.settings = settings;
    this.outbox = outbox;
  }

  public Uni<List<NotificationRule>> get(Permit permit, Name container) {
    return settings
        .get(permit, container, NotificationRule.SETTING)
        .map(rules -> rules.orElse(List.of()));
  }

  /** Replaces the rules. Events that still wait for a webhook that none of them has are dropped. */
  public Uni<Void> put(Permit permit, Name container, List<NotificationRule> rules) {
    permit.check(Operation.MANAGE, container);
    List<String> urls = rules.stream().map(NotificationRule::url).toList();
    urls.forEach(this::checkAllowed);
    Uni<Void> change =
        rules.isEmpty()
            ? settings.remove(permit, container, NotificationRule.SETTING)
            : settings.put(permit, container, NotificationRule.SETTING, rules);
    return change.call(() -> outbox.keepOnly(container, urls));
  }

  /** The rules whose filters let this object through. With no webhooks, nothing is looked up. */
  Uni<List<NotificationRule>> covering(Name object) {
    if (webhooks.areOff() || object.isReserved()) {
      return Uni.createFrom().item(List.of());
    }
    return settings
        .inForce(object, NotificationRule.SETTING)
        .map(rules -> rules.orElse(List.of()).stream().filter(it -> it.covers(object)).toList());
  }

  private void checkAllowed(String text) {
    URI url = parse(text);
    if (!webhooks.allows(url)) {
      throw new Invalid(
          "the CP may not send events to %s; its operator can add that to %s"
              .formatted(Urls.origin(url), WebhookSettings.ORIGINS));
    }
  }

  private static URI parse(String text) {
    try {
      // Unlike the CP's other URLs, this one may have a query.
      Urls.parse(text.split("\\?", 2)[0]);
      URI url = new URI(text);
      if (text.length() <= MAX_URL_LENGTH && text.matches("[!-~]+") && url.getFragment() == null) {
        return url;
      }
      throw notAUrl();
    } catch (InvalidInputException | URISyntaxException e) {
      throw notAUrl();
    }
  }

  private static Invalid notAUrl() {
    return new Invalid(
        ("in place of an ARN, give the webhook's https:// or http:// URL, with no user or fragment,"
                + " and with at most %d ASCII characters, of which %d before its query")
            .formatted(MAX_URL_LENGTH, Urls.MAX_LENGTH));
  }
}
