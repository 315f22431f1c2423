package dev.countersign.cp.objects.settings;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The settings of containers. They end with their container, so that a later one of the same name
 * inherits none. The methods without a permit are for the rest of {@code objects}, not for doors.
 */
@Singleton
public class ContainerSettings {
  private final SettingsTable table;
  private final Store store;

  ContainerSettings(SettingsTable table, Store store) {
    this.table = table;
    this.store = store;
  }

  public <T> Uni<Optional<T>> get(Permit permit, Name container, Setting<T> setting) {
    permit.check(setting.toRead(), container);
    return existing(container).chain(() -> inForce(container, setting));
  }

  public <T> Uni<Void> put(Permit permit, Name container, Setting<T> setting, T value) {
    permit.check(Operation.MANAGE, container);
    String document = setting.encode().apply(value);
    return change(container, () -> table.put(container, setting.name(), document));
  }

  /** Succeeds also if the container has no such setting. */
  public Uni<Void> remove(Permit permit, Name container, Setting<?> setting) {
    permit.check(Operation.MANAGE, container);
    return change(container, () -> table.remove(container, setting.name()));
  }

  /** The value that applies to this container or object, mostly from the cache. */
  public <T> Uni<Optional<T>> inForce(Name name, Setting<T> setting) {
    return table
        .find(name.containerName())
        .map(found -> Optional.ofNullable(found.get(setting.name())).map(it -> it.as(setting)));
  }

  /** A page of the containers that have this setting. After a crash, one of them may be gone. */
  public Uni<List<Name>> having(Setting<?> setting, Optional<Name> after, int limit) {
    return table.having(setting.name(), after, limit);
  }

  /**
   * Runs what may make the container. Settings can outlive a container, through a crash or because
   * it was deleted on the backend itself, so they are dropped before a new one appears.
   */
  public <T> Uni<T> creating(Name container, Supplier<Uni<T>> creation) {
    return exists(container)
        .chain(
            exists ->
                exists
                    ? creation.get()
                    : table.exclusively(
                        container, () -> dropIfAbsent(container).chain(creation::get)));
  }

  /** Runs what deletes the container, and drops its settings if that succeeds. */
  public Uni<Void> deleting(Name container, Supplier<Uni<Void>> deletion) {
    return table.exclusively(
        container, () -> deletion.get().call(() -> table.removeAll(container)));
  }

  private Uni<Void> change(Name container, Supplier<Uni<?>> change) {
    return table.exclusively(container, () -> existing(container).call(change).replaceWithVoid());
  }

  private Uni<?> dropIfAbsent(Name container) {
    return exists(container)
        .call(exists -> exists ? Uni.createFrom().voidItem() : table.removeAll(container));
  }

  private Uni<Boolean> exists(Name container) {
    return store.container(container).map(Optional::isPresent);
  }

  private Uni<?> existing(Name container) {
    return store.container(container).map(found -> found.orElseThrow(NoSuchContainer::new));
  }
}
