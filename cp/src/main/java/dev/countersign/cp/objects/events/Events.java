package dev.countersign.cp.objects.events;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.webhook.Delivery;
import dev.countersign.cp.webhook.Outbox;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Makes a change to the store, and sees to its events. No store shares a transaction with the
 * outbox, so the intent is recorded first. If the outcome never is, {@link Recovery} finds it out.
 */
@Singleton
public class Events {
  private static final Optional<String> CURRENT = Optional.empty();

  private final NotificationRules rules;
  private final IntentTable intents;
  private final Outbox outbox;
  private final Store store;
  private final InstantSource clock;

  Events(
      NotificationRules rules,
      IntentTable intents,
      Outbox outbox,
      Store store,
      InstantSource clock) {
    this.rules = rules;
    this.intents = intents;
    this.outbox = outbox;
    this.store = store;
    this.clock = clock;
  }

  public Uni<ObjectInfo> creating(EventType type, Name name, Supplier<Uni<ObjectInfo>> write) {
    return around(type, name, CURRENT, write, object -> Optional.of(Event.of(type, name, object)));
  }

  /** For a change of the current object that leaves its bytes, and may make a new version. */
  public <T> Uni<T> updating(EventType type, ObjectInfo object, Supplier<Uni<T>> update) {
    Event event = new Event(type, object.name(), Optional.empty(), Optional.of(object));
    return around(type, object.name(), CURRENT, update, done -> Optional.of(event));
  }

  /** For a change of this version in place. */
  public <T> Uni<T> annotating(EventType type, ObjectInfo version, Supplier<Uni<T>> change) {
    Event event = Event.of(type, version.name(), version);
    return around(type, version.name(), event.versionId(), change, done -> Optional.of(event));
  }

  /** A rename is a copy and a delete. */
  public Uni<ObjectInfo> moving(Name from, Name to, Supplier<Uni<ObjectInfo>> move) {
    Supplier<Uni<ObjectInfo>> arrival = () -> creating(EventType.COPY, to, move);
    return from.equals(to)
        ? arrival.get()
        : aroundAsync(EventType.DELETE, from, CURRENT, arrival, moved -> departure(from));
  }

  /** {@code type} is {@code DELETE} or {@code EXPIRE}, also where a delete marker is left. */
  public Uni<Deletion> deleting(EventType type, Name name, Supplier<Uni<Deletion>> delete) {
    return around(
        type,
        name,
        CURRENT,
        delete,
        done ->
            done.markerId().isPresent()
                ? Optional.of(Event.ofName(type.withMarker(), name, done.markerId()))
                : Optional.of(Event.ofName(type, name, CURRENT)).filter(any -> done.found()));
  }

  /** For the removal of a version or a marker for good. */
  public Uni<Optional<Version>> removing(
      EventType type, Name name, String versionId, Supplier<Uni<Optional<Version>>> remove) {
    Optional<String> id = Optional.of(versionId);
    return around(type, name, id, remove, gone -> gone.map(any -> Event.ofName(type, name, id)));
  }

  Uni<Optional<? extends Version>> lookUp(Name name, Optional<String> versionId) {
    return versionId.isPresent()
        ? store.versions().find(name, versionId.get()).map(found -> found)
        : store.object(name).map(found -> found);
  }

  /** The name's latest version, if that is a delete marker. */
  Uni<Optional<Version>> markerOn(Name name) {
    return store
        .versions()
        .latest(name)
        .map(latest -> latest.filter(Version.DeleteMarker.class::isInstance));
  }

  /** Puts the event in the outbox, and only then forgets the intent. */
  Uni<?> conclude(
      Intent intent, Optional<Event> event, List<NotificationRule> covering, Instant time) {
    List<Delivery> deliveries =
        event.map(it -> deliveries(intent, it, covering, time)).orElse(List.of());
    Uni<?> added =
        deliveries.isEmpty()
            ? Uni.createFrom().voidItem()
            : outbox.add(intent.name().containerName(), deliveries);
    return added.chain(() -> intents.remove(intent));
  }

  private Uni<Optional<Event>> departure(Name name) {
    return markerOn(name)
        .map(marker -> marker.map(Version::versionId))
        .map(
            id ->
                Event.ofName(id.isPresent() ? EventType.DELETE_MARKER : EventType.DELETE, name, id))
        .map(Optional::of);
  }

  private <T> Uni<T> around(
      EventType type,
      Name name,
      Optional<String> versionId,
      Supplier<Uni<T>> change,
      Function<T, Optional<Event>> outcome) {
    return aroundAsync(
        type, name, versionId, change, result -> Uni.createFrom().item(outcome.apply(result)));
  }

  private <T> Uni<T> aroundAsync(
      EventType type,
      Name name,
      Optional<String> versionId,
      Supplier<Uni<T>> change,
      Function<T, Uni<Optional<Event>>> outcome) {
    return rules
        .covering(name)
        .chain(
            covering ->
                covering.isEmpty()
                    ? change.get()
                    : intend(type, name, versionId, covering)
                        .chain(intent -> carryOut(intent, covering, change, outcome)));
  }

  private Uni<Intent> intend(
      EventType type, Name name, Optional<String> versionId, List<NotificationRule> covering) {
    if (outbox.isFull(name.account())
        && covering.stream().anyMatch(rule -> rule.wants(type) || rule.wants(type.withMarker()))) {
      throw new Unavailable(
          "too many of the account's events are waiting for a webhook; mend it, or remove its rule");
    }
    return lookUp(name, versionId)
        .map(Intent::fingerprint)
        .map(
            before ->
                new Intent(UUID.randomUUID(), type, name, versionId, before, clock.instant()));
  }

  /** Once the change is made, the caller is told so. What fails after it is left to recovery. */
  private <T> Uni<T> carryOut(
      Intent intent,
      List<NotificationRule> covering,
      Supplier<Uni<T>> change,
      Function<T, Uni<Optional<Event>>> outcome) {
    Function<T, Uni<?>> conclusion =
        result ->
            outcome
                .apply(result)
                .chain(event -> conclude(intent, event, covering, clock.instant()));
    return intents
        .open(intent)
        .chain(change::get)
        .onFailure(Events::surelyChangedNothing)
        .call(() -> intents.remove(intent).onFailure().recoverWithNull())
        .call(result -> conclusion.apply(result).onFailure().recoverWithNull())
        .onTermination()
        .invoke(() -> intents.letGo(intent));
  }

  /** After a fault, such as a backend's silence, the change may have been made all the same. */
  private static boolean surelyChangedNothing(Throwable thrown) {
    return thrown instanceof ObjectChanged
        || thrown instanceof InvalidInputException
        || (thrown instanceof Failure && !(thrown instanceof Fault));
  }

  private static List<Delivery> deliveries(
      Intent intent, Event event, List<NotificationRule> covering, Instant time) {
    String change = intent.id().toString();
    return covering.stream()
        .filter(rule -> rule.wants(event.type()))
        .map(
            rule ->
                new Delivery(
                    change + "." + rule.id(), rule.url(), event.toJson(change, rule.id(), time)))
        .toList();
  }
}
