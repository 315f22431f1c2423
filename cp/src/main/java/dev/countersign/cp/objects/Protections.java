package dev.countersign.cp.objects;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/**
 * The retention and the legal hold of one version, which is the current one unless an id is given.
 * Adding protection needs {@code write}, and taking it away {@code manage}.
 */
@Singleton
public class Protections {
  /** The longest default retention, and the longest one in compliance mode. */
  public static final int MAX_YEARS = 100;

  private final Store store;
  private final Reads reads;
  private final RetentionLimits limits;

  Protections(Store store, Reads reads, RetentionLimits limits) {
    this.store = store;
    this.reads = reads;
    this.limits = limits;
  }

  public static Need needToRetain(Name name, boolean bypassGovernance) {
    return new Need(bypassGovernance ? Operation.MANAGE : Operation.WRITE, name);
  }

  public static Need needToHold(Name name, boolean held) {
    return new Need(held ? Operation.WRITE : Operation.MANAGE, name);
  }

  public Uni<Protection> of(Permit permit, Name name, Optional<String> versionId) {
    permit.check(Operation.READ, name);
    return lockable(name, versionId).map(ObjectInfo::protection);
  }

  /** Without the bypass, a retention that is running can only be prolonged. */
  public Uni<ObjectInfo> retain(
      Permit permit,
      Name name,
      Optional<String> versionId,
      Optional<Retention> retention,
      boolean bypassGovernance) {
    permit.check(needToRetain(name, bypassGovernance).operation(), name);
    return lockable(name, versionId)
        .call(() -> limits.admit(permit.caller(), name, retention))
        .call(
            object ->
                store
                    .versions()
                    .setRetention(name, object.versionId(), retention, bypassGovernance));
  }

  public Uni<ObjectInfo> hold(Permit permit, Name name, Optional<String> versionId, boolean held) {
    permit.check(needToHold(name, held).operation(), name);
    return lockable(name, versionId)
        .call(object -> store.versions().setLegalHold(name, object.versionId(), held));
  }

  private Uni<ObjectInfo> lockable(Name name, Optional<String> versionId) {
    return store
        .versions()
        .versioning(name.containerName())
        .chain(
            versioning ->
                versioning.objectLock()
                    ? reads.existing(name, versionId)
                    : Uni.createFrom().failure(new NoObjectLock()));
  }
}
