package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.time.Instant;

/** One step in a name's history: an object, or a marker that says that it was deleted. */
public sealed interface Version permits ObjectInfo, Version.DeleteMarker {
  /** The id of what was written while versioning was off or suspended. A name has at most one. */
  String NULL_ID = "null";

  Name name();

  /** Means something only to the store that made it. */
  String versionId();

  Instant modified();

  Version withName(Name other);

  record DeleteMarker(Name name, String versionId, Instant modified) implements Version {
    @Override
    public DeleteMarker withName(Name other) {
      return new DeleteMarker(other, versionId, modified);
    }
  }
}
