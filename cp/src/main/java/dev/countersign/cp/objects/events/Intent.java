package dev.countersign.cp.objects.events;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.Secrets;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/**
 * A change that is about to be made.
 *
 * @param versionId the version that it is about, if that need not be the current one
 * @param before the {@link #fingerprint} of that version or of the current object
 */
record Intent(
    UUID id,
    EventType type,
    Name name,
    Optional<String> versionId,
    String before,
    Instant started) {

  /** Differs after any change that has an event. */
  static String fingerprint(Optional<? extends Version> found) {
    return found.map(version -> Secrets.sha256(traits(version).toString())).orElse("");
  }

  private static List<?> traits(Version version) {
    if (!(version instanceof ObjectInfo object)) {
      return List.of(version.versionId());
    }
    return List.of(
        object.versionId(),
        object.handle(),
        object.modified(),
        object.attributes().contentType(),
        new TreeMap<>(object.attributes().headers()),
        new TreeMap<>(object.attributes().tags()));
  }
}
