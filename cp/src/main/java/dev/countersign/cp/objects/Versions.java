package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.VersioningConflict;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A container's versioning, and the history of its names. Whatever could lose a version needs
 * {@code manage}.
 */
@Singleton
public class Versions {
  private final Access access;
  private final Store store;
  private final Containers containers;
  private final Events events;

  Versions(Access access, Store store, Containers containers, Events events) {
    this.access = access;
    this.store = store;
    this.containers = containers;
    this.events = events;
  }

  public Uni<Versioning> versioning(Permit permit, Name container) {
    permit.check(Operation.LIST, container);
    return store.versions().versioning(container);
  }

  /** Changes the container's versioning or object lock. */
  public Uni<Void> configure(Permit permit, Name container, UnaryOperator<Versioning> change) {
    permit.check(Operation.MANAGE, container);
    return store.versions().configure(container, change);
  }

  /** As {@link Containers#put}, and then {@link #configure}. */
  public Uni<Boolean> putContainer(
      Permit permit,
      Name container,
      Map<String, String> metadata,
      UnaryOperator<Versioning> change) {
    return containers
        .put(permit, container, metadata)
        .call(
            isNew ->
                isNew
                    ? configureNew(permit, container, change)
                    : configure(permit, container, change));
  }

  /** Makes a container with object lock. That is for good, so one that exists does not get it. */
  public Uni<Boolean> putLockedContainer(Permit permit, Name container) {
    return containers
        .put(permit, container, Map.of())
        .call(
            isNew ->
                isNew
                    ? configureNew(permit, container, off -> off.enabled().locked(Optional.empty()))
                    : requireLock(container));
  }

  public Uni<List<VersionEntry>> list(Permit permit, Name container, VersionQuery query) {
    permit.check(Operation.LIST, container.withObject(query.prefix()));
    return store.versions().list(container, query);
  }

  /** The delete marker, if any, that stands where a read of this version found nothing. */
  public Uni<Optional<Version>> markerAt(Permit permit, Name name, Optional<String> versionId) {
    permit.check(Operation.READ, name);
    return versionId
        .map(id -> store.versions().find(name, id))
        .orElseGet(() -> store.versions().latest(name))
        .map(found -> found.filter(Version.DeleteMarker.class::isInstance));
  }

  /** Removes a version or a delete marker for good, and gives it if it existed. */
  public Uni<Optional<Version>> remove(
      Permit permit, Name name, String versionId, boolean bypassGovernance) {
    permit.check(Operation.MANAGE, name);
    Supplier<Uni<Optional<Version>>> removal =
        () -> store.versions().remove(name, versionId, bypassGovernance);
    return requireDeleteIfPlain(permit.caller(), name, versionId)
        .chain(() -> events.removing(EventType.DELETE, name, versionId, removal));
  }

  /** Where there has never been versioning, removing the null version is an ordinary delete. */
  private Uni<?> requireDeleteIfPlain(Caller caller, Name name, String versionId) {
    if (!versionId.equals(Version.NULL_ID)) {
      return Uni.createFrom().voidItem();
    }
    return store
        .versions()
        .versioning(name.containerName())
        .call(
            versioning ->
                versioning.hasHistory()
                    ? Uni.createFrom().voidItem()
                    : access.require(caller, Operation.DELETE, name));
  }

  /** If the setting is refused, the container is taken back, so that nobody trusts it with data. */
  private Uni<?> configureNew(Permit permit, Name container, UnaryOperator<Versioning> change) {
    return configure(permit, container, change)
        .onFailure()
        .call(() -> store.deleteContainer(container).onFailure().recoverWithNull());
  }

  private Uni<?> requireLock(Name container) {
    return store
        .versions()
        .versioning(container)
        .invoke(
            versioning -> {
              if (!versioning.objectLock()) {
                throw new VersioningConflict(
                    "this container exists without object lock; enable versioning, and then the lock");
              }
            });
  }
}
