package dev.countersign.cp.webhook;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.WebhookSettings;
import dev.countersign.protocol.EventToken;
import dev.countersign.protocol.Wire;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Fault.UpstreamTimeout;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.vertx.UniHelper;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;

/**
 * The only class outside the stores that calls another server. It checks each address against the
 * operator's list, which may have changed since a rule was set, and it follows no redirect.
 */
public final class WebhookClient {
  private final CpSettings settings;
  private final Vertx vertx;
  private final InstantSource clock;
  private final Outbound outbound;

  public WebhookClient(CpSettings settings, Vertx vertx, InstantSource clock) {
    this.settings = settings;
    this.vertx = vertx;
    this.clock = clock;
    this.outbound = Outbound.forBackgroundWork(vertx, settings.webhooks().link(), "the webhook");
  }

  /**
   * Whether a CP or an ACP answers at this origin. It fails if nothing does, and sends no event.
   */
  public Uni<Boolean> isCountersign(String origin) {
    return send(Call.of("GET", URI.create(origin + Wire.DESCRIPTOR_PATH)))
        .map(
            reply ->
                reply.isSuccess() && reply.header("Content-Type").startsWith("application/jose"));
  }

  /** How long a call can take, even if its answer trickles in. */
  Duration deadline() {
    return settings.webhooks().link().patience().multipliedBy(2);
  }

  /** Fails unless the webhook answers with a 2xx. */
  Uni<?> deliver(Delivery delivery) {
    // An RSA signature takes too long for an event loop.
    return UniHelper.toUni(vertx.executeBlocking(() -> signedCall(delivery), false))
        .chain(this::send)
        .invoke(
            reply -> {
              if (!reply.isSuccess()) {
                throw outbound.unexpected("it answered " + reply.status());
              }
            });
  }

  private Call signedCall(Delivery delivery) {
    String token =
        EventToken.sign(
            settings.key(),
            settings.origins().get(0),
            delivery.url(),
            delivery.id(),
            delivery.body(),
            clock.instant());
    return Call.of("POST", URI.create(delivery.url()))
        .with("Content-Type", "application/json")
        .with("Authorization", "Bearer " + token)
        .sending(Payload.of(delivery.body()));
  }

  private Uni<Reply> send(Call call) {
    if (!settings.webhooks().allows(call.server())) {
      throw new Unavailable("it is no longer in " + WebhookSettings.ORIGINS);
    }
    return outbound
        .sendOnce(call)
        .ifNoItem()
        .after(deadline())
        .failWith(() -> new UpstreamTimeout("the webhook did not answer in time"));
  }
}
