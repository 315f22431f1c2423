package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;

/** The tags of objects and containers, for a caller with a permit. */
@Singleton
public class Tagging {
  private static final Setting<Map<String, String>> OF_CONTAINER =
      new Setting<>("tags", Operation.LIST, Sql::decode, Sql::encode);

  private final Access access;
  private final Store store;
  private final Reads reads;
  private final ContainerSettings settings;
  private final Events events;

  Tagging(Access access, Store store, Reads reads, ContainerSettings settings, Events events) {
    this.access = access;
    this.store = store;
    this.reads = reads;
    this.settings = settings;
    this.events = events;
  }

  /** The current object or one version, whose attributes hold its tags. No segment is opened. */
  public Uni<ObjectInfo> find(Permit permit, Name name, Optional<String> versionId) {
    permit.check(Operation.READ, name);
    return reads.existing(name, versionId);
  }

  /** Gives the version that was tagged. It keeps its time, and no new one is made. */
  public Uni<ObjectInfo> replace(
      Permit permit, Name name, Optional<String> versionId, Map<String, String> tags) {
    permit.check(Operation.WRITE, name);
    EventType type = tags.isEmpty() ? EventType.DELETE_TAGS : EventType.PUT_TAGS;
    return Retries.whileChanging(
        () ->
            reads
                .existing(name, versionId)
                .call(
                    object ->
                        versionId.isPresent()
                            ? manageIfOld(permit.caller(), object)
                            : Uni.createFrom().voidItem())
                .call(object -> answerForRules(permit.caller(), object, tags))
                .call(object -> events.annotating(type, object, () -> store.tag(object, tags))));
  }

  public Uni<Map<String, String>> ofContainer(Permit permit, Name container) {
    return settings.get(permit, container, OF_CONTAINER).map(tags -> tags.orElse(Map.of()));
  }

  public Uni<Void> replaceOfContainer(Permit permit, Name container, Map<String, String> tags) {
    return tags.isEmpty()
        ? settings.remove(permit, container, OF_CONTAINER)
        : settings.put(permit, container, OF_CONTAINER, tags);
  }

  /** An old version is history, which {@code write} does not change. */
  private Uni<?> manageIfOld(Caller caller, ObjectInfo version) {
    return store
        .object(version.name())
        .map(current -> current.map(ObjectInfo::versionId).equals(Optional.of(version.versionId())))
        .call(
            isCurrent ->
                isCurrent
                    ? Uni.createFrom().voidItem()
                    : access.require(caller, Operation.MANAGE, version.name()));
  }

  /**
   * Whoever brings an object under a lifecycle rule must be allowed what the rule will do to it.
   */
  private Uni<?> answerForRules(Caller caller, ObjectInfo object, Map<String, String> tags) {
    return settings
        .inForce(object.name(), Lifecycles.SETTING)
        .map(rules -> rules.orElse(Lifecycle.NONE).setOffBy(object, tags))
        .map(
            operations ->
                operations.stream().map(operation -> new Need(operation, object.name())).toList())
        .chain(needs -> access.require(caller, needs));
  }
}
