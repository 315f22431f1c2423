package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Version.DeleteMarker;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** A backend's own versions and locks, without their notes. */
public interface BackendVersions {
  /** An object's version, a delete marker, or neither. */
  record Lookup(Optional<Backend.Item> item, Optional<DeleteMarker> marker) {
    public static final Lookup NOTHING = new Lookup(Optional.empty(), Optional.empty());
  }

  /** Tries the store, and tells its operator in a sentence what can be turned on. */
  Uni<String> describe();

  Uni<Versioning> versioning(Name container);

  /** Changes nothing that it cannot enforce, and says why. */
  Uni<Void> configure(Name container, Versioning former, Versioning wanted);

  /** One page. In place of its MD5, each object has its handle. */
  Uni<List<VersionEntry>> list(Name container, VersionQuery query);

  /** Every version and marker, for counting. Empty if the container holds no old versions. */
  Uni<Optional<Multi<VersionEntry>>> history(Name container);

  Uni<Lookup> find(Name name, String versionId);

  Uni<Lookup> latest(Name name);

  Uni<Void> remove(Name name, String versionId, boolean bypassGovernance);

  Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance);

  Uni<Void> setLegalHold(Name name, String versionId, boolean held);
}
