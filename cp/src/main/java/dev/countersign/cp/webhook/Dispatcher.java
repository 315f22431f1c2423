package dev.countersign.cp.webhook;

import static java.util.function.Predicate.not;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.WebhookSettings;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.protocol.Urls;
import dev.countersign.service.limit.Contexts;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.tls.ConnectionFailures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/**
 * Sends what is in the outbox. Each URL has a lane of its own, so a slow webhook delays no other. A
 * new event starts its lane at once, and every replica also looks for due ones each second.
 */
@Singleton
class Dispatcher implements Outbox {
  private static final Logger LOG = Logger.getLogger(Dispatcher.class);
  private static final String METRIC = "countersign.events";
  private static final int MAX_LANES = 32;
  private static final int BATCH = 16;
  private static final Duration POLL = Duration.ofSeconds(1);

  /** What a claim allows for signing and settling, beyond the call itself. */
  private static final Duration LEASE_MARGIN = Duration.ofSeconds(5);

  private final Set<String> lanes = ConcurrentHashMap.newKeySet();
  private final Set<String> failingOrigins = ConcurrentHashMap.newKeySet();
  private final WebhookSettings settings;
  private final DeliveryRows rows;
  private final WebhookClient client;
  private final Context loop;
  private final Counter delivered;
  private final Counter failed;
  private final Counter dropped;
  private volatile Map<String, Long> backlogs = Map.of();

  Dispatcher(
      CpSettings settings,
      DeliveryRows rows,
      Vertx vertx,
      InstantSource clock,
      MeterRegistry registry) {
    this.settings = settings.webhooks();
    this.rows = rows;
    this.client = new WebhookClient(settings, vertx, clock);
    this.loop = vertx.getOrCreateContext();
    this.delivered = registry.counter(METRIC, "result", "delivered");
    this.failed = registry.counter(METRIC, "result", "failed");
    this.dropped = registry.counter(METRIC, "result", "dropped");
  }

  void start(@Observes StartupEvent event, Sweeps sweeps, MeterRegistry registry) {
    registry.gauge(METRIC + ".waiting", this, Dispatcher::waiting);
    if (!settings.areOff()) {
      sweeps.repeat("look for events to send", POLL, POLL, this::wakeDue);
      sweeps.repeat("count the waiting events", this::count);
    }
  }

  @Override
  public Uni<?> add(Name container, List<Delivery> deliveries) {
    return rows.add(container, deliveries)
        .invoke(() -> deliveries.forEach(delivery -> wake(delivery.url())));
  }

  @Override
  public Uni<?> keepOnly(Name container, List<String> urls) {
    return rows.keepOnly(container, urls).call(this::count);
  }

  @Override
  public boolean isFull(String account) {
    return backlogs.getOrDefault(account, 0L) >= settings.backlog();
  }

  private double waiting() {
    return backlogs.values().stream().mapToDouble(Long::doubleValue).sum();
  }

  private Uni<Void> count() {
    return rows.countByAccount().invoke(counts -> backlogs = counts).replaceWithVoid();
  }

  private Uni<Void> wakeDue() {
    return rows.dueUrls(2 * MAX_LANES).invoke(urls -> urls.forEach(this::wake)).replaceWithVoid();
  }

  private void wake(String url) {
    if (lanes.size() < MAX_LANES && lanes.add(url)) {
      loop.runOnContext(now -> drain(url));
    }
  }

  /** A failure of the database is logged where it is met, and the claim then runs out. */
  private void drain(String url) {
    rows.claim(url, BATCH, client.deadline().plus(LEASE_MARGIN))
        .chain(batch -> batch.isEmpty() ? Uni.createFrom().item(false) : send(batch))
        .onFailure()
        .recoverWithItem(false)
        .subscribe()
        .with(
            goOn -> {
              if (goOn && lanes.size() < MAX_LANES) {
                drain(url);
              } else {
                lanes.remove(url);
              }
            });
  }

  /** Says whether the webhook accepted any. If it did not, its lane rests before it ends. */
  private Uni<Boolean> send(List<Delivery> batch) {
    return Multi.createFrom()
        .iterable(batch)
        .onItem()
        .transformToUniAndMerge(this::attempt)
        .collect()
        .asList()
        .call(accepted -> settle(batch, accepted))
        .chain(
            accepted ->
                accepted.isEmpty()
                    ? Contexts.pause(loop.owner(), POLL).replaceWith(false)
                    : Uni.createFrom().item(true));
  }

  /** Gives the delivery if it was accepted, and no item otherwise. */
  private Uni<Delivery> attempt(Delivery delivery) {
    String origin = Urls.origin(URI.create(delivery.url()));
    return client
        .deliver(delivery)
        .replaceWith(delivery)
        .invoke(() -> failingOrigins.remove(origin))
        .onFailure()
        .invoke(failure -> logFirstFailure(origin, Failure.of(failure)))
        .onFailure()
        .recoverWithNull();
  }

  private Uni<?> settle(List<Delivery> batch, List<Delivery> accepted) {
    List<Delivery> others = batch.stream().filter(not(accepted::contains)).toList();
    delivered.increment(accepted.size());
    failed.increment(others.size());
    return rows.settle(accepted, others)
        .invoke(
            count -> {
              if (count > 0) {
                dropped.increment(count);
                LOG.warnf("Dropped %d events that a webhook did not accept for three days", count);
              }
            });
  }

  private void logFirstFailure(String origin, Failure failure) {
    if (failingOrigins.add(origin)) {
      LOG.warnf(
          "A webhook at %s fails, and its events will be sent again: %s",
          origin, failure.particulars().map(ConnectionFailures::explain).orElse(failure.detail()));
    }
  }
}
