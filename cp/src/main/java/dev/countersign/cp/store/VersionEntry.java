package dev.countersign.cp.store;

import java.time.Instant;
import java.util.Optional;

/** One line of a listing of versions. */
public sealed interface VersionEntry {
  String name();

  /** Stands for all the names that start with this one, which ends in the delimiter. */
  record Subdir(String name) implements VersionEntry {}

  /**
   * An object's version, or a delete marker.
   *
   * @param latest whether the name has no newer version or marker
   * @param object empty for a delete marker
   */
  record OfVersion(
      String name,
      String versionId,
      boolean latest,
      Instant modified,
      Optional<Entry.OfObject> object)
      implements VersionEntry {
    public static OfVersion of(Entry.OfObject object, String versionId, boolean latest) {
      return new OfVersion(
          object.name(), versionId, latest, object.modified(), Optional.of(object));
    }

    public boolean isDeleteMarker() {
      return object.isEmpty();
    }
  }
}
