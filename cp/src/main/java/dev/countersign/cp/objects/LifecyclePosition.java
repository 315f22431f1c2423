package dev.countersign.cp.objects;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.protocol.Json;
import java.time.Instant;

/**
 * How far a pass over one container has come.
 *
 * @param stage the index of the prefix that is being listed; unfinished uploads follow the last
 * @param name the last name that was seen, and {@code id} its version or upload
 * @param modified the time of that version, which is when the next older one stopped being current
 * @param oldVersions how many old versions of that name have been seen, not counting markers
 */
record LifecyclePosition(
    Instant began, int stage, String name, String id, Instant modified, int oldVersions) {
  static LifecyclePosition start(Instant now) {
    return new LifecyclePosition(now, 0, "", "", now, 0);
  }

  static LifecyclePosition decode(String text) {
    JsonNode json = Json.parse(text);
    return new LifecyclePosition(
        Instant.parse(json.path("began").asText()),
        json.path("stage").asInt(),
        json.path("name").asText(),
        json.path("id").asText(),
        Instant.parse(json.path("modified").asText()),
        json.path("old_versions").asInt());
  }

  String encode() {
    return Json.object()
        .put("began", began.toString())
        .put("stage", stage)
        .put("name", name)
        .put("id", id)
        .put("modified", modified.toString())
        .put("old_versions", oldVersions)
        .toString();
  }

  LifecyclePosition nextStage() {
    return new LifecyclePosition(began, stage + 1, "", "", began, 0);
  }

  LifecyclePosition past(VersionEntry.OfVersion version) {
    int before = isNewerThan(version) ? oldVersions : 0;
    int counted = version.latest() || version.isDeleteMarker() ? before : before + 1;
    return new LifecyclePosition(
        began, stage, version.name(), version.versionId(), version.modified(), counted);
  }

  LifecyclePosition past(MultipartUpload upload) {
    return new LifecyclePosition(began, stage, upload.name().object(), upload.id(), began, 0);
  }

  /** Whether what was seen last is the version that replaced this one. */
  boolean isNewerThan(VersionEntry.OfVersion version) {
    return !version.latest() && version.name().equals(name);
  }
}
