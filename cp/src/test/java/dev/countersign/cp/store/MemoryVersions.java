package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.Version.DeleteMarker;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The history of each name in a {@link MemoryStore}. */
final class MemoryVersions implements VersionStore {
  private record Step(long serial, Version version) {}

  /** Each is in order from the newest to the oldest. */
  private final Map<String, List<Step>> histories = new HashMap<>();

  private final Map<Name, Versioning> settings = new HashMap<>();
  private final InstantSource clock;
  private final Function<Name, String> keyOf;
  private final Predicate<Name> containerExists;
  private long serial;

  MemoryVersions(
      InstantSource clock, Function<Name, String> keyOf, Predicate<Name> containerExists) {
    this.clock = clock;
    this.keyOf = keyOf;
    this.containerExists = containerExists;
  }

  /** Every version and marker, in any account. */
  Stream<Version> all() {
    return histories.values().stream().map(this::settled).flatMap(List::stream).map(Step::version);
  }

  Stream<ObjectInfo> currentObjects() {
    return histories.values().stream().flatMap(history -> current(settled(history)).stream());
  }

  Optional<ObjectInfo> current(Name name) {
    return current(history(name));
  }

  Optional<Version> version(Name name, String id) {
    return history(name).stream().filter(hasId(id)).findFirst().map(Step::version);
  }

  /** Makes the object its name's latest version, and gives it with its id and protection. */
  ObjectInfo add(ObjectInfo object, Protection asked) {
    Versioning setting = setting(object.name());
    List<Step> history = history(object.name());
    ObjectInfo added =
        object.asVersion(nextId(setting), setting.protectionOfNew(asked, clock.instant()));
    push(history, added);
    return added;
  }

  Deletion delete(Name name) {
    return containerExists.test(name.containerName())
        ? delete(history(name), name, clock.instant())
        : Deletion.NOTHING;
  }

  /** Changes an object's version in place. */
  void change(Name name, String id, UnaryOperator<ObjectInfo> change) {
    if (!(version(name, id).orElse(null) instanceof ObjectInfo object)) {
      throw new NoSuchVersion();
    }
    ObjectInfo changed = change.apply(object);
    history(name)
        .replaceAll(step -> hasId(id).test(step) ? new Step(step.serial(), changed) : step);
  }

  void forget(Name container) {
    settings.remove(container);
  }

  @Override
  public Uni<Versioning> versioning(Name container) {
    return Uni.createFrom().item(() -> setting(container));
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return versioning(container)
        .invoke(() -> histories.values().forEach(this::settled))
        .invoke(former -> settings.put(container, change.apply(former)))
        .replaceWithVoid();
  }

  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return versioning(container).map(setting -> page(container, query));
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return Uni.createFrom().item(() -> version(name, versionId));
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return Uni.createFrom().item(() -> history(name).stream().findFirst().map(Step::version));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return find(name, versionId)
        .invoke(
            found -> {
              if (found.orElse(null) instanceof ObjectInfo object
                  && object.protection().preventsRemoval(clock.instant(), bypassGovernance)) {
                throw new VersionLocked();
              }
              history(name).removeIf(hasId(versionId));
            });
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return protect(
        name, versionId, held -> held.retained(retention, clock.instant(), bypassGovernance));
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return protect(name, versionId, protection -> protection.withLegalHold(held));
  }

  private Uni<Void> protect(Name name, String id, UnaryOperator<Protection> change) {
    return versioning(name.containerName())
        .invoke(
            setting -> {
              if (!setting.objectLock()) {
                throw new NoObjectLock();
              }
              change(name, id, object -> object.asVersion(id, change.apply(object.protection())));
            })
        .replaceWithVoid();
  }

  private Versioning setting(Name name) {
    if (!containerExists.test(name.containerName())) {
      throw new NoSuchContainer();
    }
    return settings.getOrDefault(name.containerName(), Versioning.OFF);
  }

  private List<Step> history(Name name) {
    return settled(histories.computeIfAbsent(keyOf.apply(name), key -> new ArrayList<>()));
  }

  /** Deletes the current object if it has expired. */
  private List<Step> settled(List<Step> history) {
    current(history)
        .filter(object -> !object.attributes().isLiveAt(clock.instant()))
        .ifPresent(object -> delete(history, object.name(), clock.instant()));
    return history;
  }

  private Deletion delete(List<Step> history, Name name, Instant now) {
    Versioning setting = setting(name);
    boolean found = current(history).isPresent();
    if (!setting.hasHistory()) {
      history.clear();
      return Deletion.unmarked(found);
    }
    DeleteMarker marker = new DeleteMarker(name, nextId(setting), now);
    push(history, marker);
    return new Deletion(found, Optional.of(marker.versionId()));
  }

  private void push(List<Step> history, Version version) {
    history.removeIf(hasId(version.versionId()));
    history.replaceAll(MemoryVersions::withoutExpiry);
    history.add(0, new Step(serial, version));
  }

  private String nextId(Versioning setting) {
    serial++;
    return setting.isEnabled() ? Long.toString(serial) : Version.NULL_ID;
  }

  private List<VersionEntry> page(Name container, VersionQuery query) {
    return histories.values().stream()
        .map(this::settled)
        .filter(history -> !history.isEmpty() && nameOf(history).containerName().equals(container))
        .sorted(Comparator.comparing(history -> nameOf(history).object(), Name.ORDER))
        .flatMap(history -> entries(history, query))
        .distinct()
        .limit(query.limit())
        .toList();
  }

  private static Stream<VersionEntry> entries(List<Step> history, VersionQuery query) {
    String name = nameOf(history).object();
    Stream<Step> steps = history.stream();
    if (query.resumesName() && name.equals(query.after())) {
      long before = serialOf(history, query.afterVersion());
      steps = steps.filter(step -> step.serial() < before);
    } else if (!name.startsWith(query.prefix()) || Name.ORDER.compare(name, query.after()) <= 0) {
      return Stream.empty();
    }
    Optional<String> subdir = query.names().subdirOf(name);
    return subdir.isPresent()
        ? subdir.filter(rolled -> !rolled.equals(query.after())).stream()
            .map(VersionEntry.Subdir::new)
        : steps.map(step -> entry(step.version(), step.equals(history.get(0))));
  }

  private static long serialOf(List<Step> history, String id) {
    return id.matches("[0-9]{1,18}")
        ? Long.parseLong(id)
        : history.stream().filter(hasId(id)).mapToLong(Step::serial).max().orElse(Long.MAX_VALUE);
  }

  private static VersionEntry entry(Version version, boolean latest) {
    return new VersionEntry.OfVersion(
        version.name().object(),
        version.versionId(),
        latest,
        version.modified(),
        version instanceof ObjectInfo object
            ? Optional.of(MemoryStore.entry(object))
            : Optional.empty());
  }

  private static Step withoutExpiry(Step step) {
    return step.version() instanceof ObjectInfo object
        ? new Step(step.serial(), object.withAttributes(object.attributes().withoutExpiry()))
        : step;
  }

  private static Optional<ObjectInfo> current(List<Step> history) {
    return history.stream()
        .findFirst()
        .map(Step::version)
        .filter(ObjectInfo.class::isInstance)
        .map(ObjectInfo.class::cast);
  }

  private static Name nameOf(List<Step> history) {
    return history.get(0).version().name();
  }

  private static Predicate<Step> hasId(String id) {
    return step -> step.version().versionId().equals(id);
  }
}
