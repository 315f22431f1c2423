package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.net.URI;
import java.util.HashSet;
import java.util.Set;

/**
 * Refuses to move a folder that holds a large object together with its segments. The manifest names
 * them, and the CP cannot know, as it is asked to move one object at a time.
 */
record SegmentCheck(CountersignClient client, Location folder) {
  private static final String STORED = "?multipart-manifest=get";
  private static final int MAX_MANIFEST_BYTES = 16 << 20;

  void run() throws IOException {
    client.storage().list(folder, true, entry -> check(entry.location()));
  }

  private void check(Location object) throws IOException {
    if (dependsOnFolder(object, new HashSet<>())) {
      throw new Failure(
          ExitCode.CONFLICT,
          object.path()
              + " is a large object whose segments would move too, and it would lose them;"
              + " nothing was moved. Use cp -r, which joins them, and then rm -r");
    }
  }

  /** An object that the caller cannot read will not move either, and is reported then. */
  private boolean dependsOnFolder(Location object, Set<Location> seen) throws IOException {
    try (Response head = client.send(Request.of("HEAD", URI.create(object.url() + STORED)))) {
      if (head.status() / 100 == 4) {
        return false;
      }
      String prefix = head.orThrow().headers().firstValue("X-Object-Manifest").orElse("");
      if (!prefix.isEmpty()) {
        return overlapsFolder(inAccountOf(object, "/" + PercentCoding.decode(prefix)));
      }
      if (head.headers().firstValue("X-Static-Large-Object").isEmpty()) {
        return false;
      }
    }
    return hasSegmentInFolder(object, seen);
  }

  /** Only the stored form of a manifest says which segments are manifests themselves. */
  private boolean hasSegmentInFolder(Location manifest, Set<Location> seen) throws IOException {
    for (JsonNode entry : entriesOf(manifest)) {
      if (!entry.has("name")) {
        continue;
      }
      Location segment = inAccountOf(manifest, entry.get("name").asText());
      if (Names.contains(folder, segment)
          || (entry.path("sub_slo").asBoolean()
              && seen.add(segment)
              && dependsOnFolder(segment, seen))) {
        return true;
      }
    }
    return false;
  }

  private JsonNode entriesOf(Location manifest) throws IOException {
    try (Response answer = client.send(Request.of("GET", URI.create(manifest.url() + STORED)))) {
      return answer.status() / 100 == 4
          ? Json.array()
          : Json.parse(answer.orThrow().body().readNBytes(MAX_MANIFEST_BYTES));
    }
  }

  private boolean overlapsFolder(Location prefix) {
    return Names.contains(folder, prefix)
        || (prefix.container().equals(folder.container())
            && folder.name().startsWith(prefix.name()));
  }

  private static Location inAccountOf(Location object, String path) {
    return Location.of(object.cp(), object.account() + path);
  }
}
