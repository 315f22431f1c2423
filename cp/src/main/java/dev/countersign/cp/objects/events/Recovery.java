package dev.countersign.cp.objects.events;

import dev.countersign.cp.objects.events.IntentTable.Abandoned;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.problem.Failure;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import org.jboss.logging.Logger;

/**
 * Finds out whether a change was made whose outcome was never recorded, as after a crash. If the
 * object is as it was before, there is no event. Where that cannot be told, there is one.
 */
@Singleton
class Recovery {
  private static final Logger LOG = Logger.getLogger(Recovery.class);
  private static final int BATCH = 200;
  private static final int CONCURRENCY = 4;
  private static final Duration GIVE_UP_AFTER = Duration.ofDays(3);

  /** A backend tells the time in whole seconds, and by its own clock. */
  private static final Duration CLOCK_MARGIN = Duration.ofSeconds(5);

  private final IntentTable intents;
  private final NotificationRules rules;
  private final Events events;
  private final InstantSource clock;

  Recovery(IntentTable intents, NotificationRules rules, Events events, InstantSource clock) {
    this.intents = intents;
    this.rules = rules;
    this.events = events;
    this.clock = clock;
  }

  void start(@Observes StartupEvent event, CpSettings settings, Sweeps sweeps) {
    if (!settings.webhooks().areOff()) {
      sweeps.repeat("recover the events of interrupted changes", this::run);
    }
  }

  Uni<Void> run() {
    return intents
        .takeAbandoned(BATCH)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUni(this::tryToRecover)
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }

  /** One account's store may be down, which must not hold up the others. */
  private Uni<Void> tryToRecover(Abandoned abandoned) {
    Intent intent = abandoned.intent();
    return rules
        .covering(intent.name())
        .chain(
            covering ->
                eventOf(abandoned)
                    .chain(event -> events.conclude(intent, event, covering, intent.started())))
        .replaceWithVoid()
        .onFailure()
        .recoverWithUni(failure -> giveUpIfOld(intent, Failure.of(failure)).replaceWithVoid());
  }

  private Uni<?> giveUpIfOld(Intent intent, Failure failure) {
    if (failure instanceof NoSuchContainer) {
      return intents.remove(intent);
    }
    if (clock.instant().isBefore(intent.started().plus(GIVE_UP_AFTER))) {
      return Uni.createFrom().voidItem();
    }
    LOG.warnf("Gave up on the event of an interrupted change: %s", failure.detail());
    return intents.remove(intent);
  }

  private Uni<Optional<Event>> eventOf(Abandoned abandoned) {
    Intent intent = abandoned.intent();
    return events
        .lookUp(intent.name(), intent.versionId())
        .chain(
            found -> {
              boolean mayHaveHappened =
                  abandoned.overtaken() || !Intent.fingerprint(found).equals(intent.before());
              Optional<Event> event =
                  Optional.of(describe(intent, found)).filter(any -> mayHaveHappened);
              return intent.type().isRemoval() && intent.versionId().isEmpty()
                  ? markerEvent(intent).map(marked -> marked.or(() -> event))
                  : Uni.createFrom().item(event);
            });
  }

  private Uni<Optional<Event>> markerEvent(Intent intent) {
    EventType type = intent.type().withMarker();
    return events
        .markerOn(intent.name())
        .map(
            found ->
                found
                    .filter(
                        marker -> marker.modified().plus(CLOCK_MARGIN).isAfter(intent.started()))
                    .map(
                        marker ->
                            Event.ofName(type, intent.name(), Optional.of(marker.versionId()))));
  }

  private static Event describe(Intent intent, Optional<? extends Version> found) {
    return !intent.type().isRemoval() && found.orElse(null) instanceof ObjectInfo object
        ? Event.of(intent.type(), intent.name(), object)
        : Event.ofName(intent.type(), intent.name(), intent.versionId());
  }
}
