package dev.countersign.cp.door.swift;

import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Query;
import io.vertx.core.http.HttpServerRequest;
import java.util.Map;

/** Swift features that would bypass guards, or are not built. Asking for one is an error. */
final class UnsupportedFeatures {
  private static final String ACLS = "Swift ACLs would bypass guards; set a guard instead";
  private static final String READ_ACLS =
      ACLS + ". In place of .r:*, use a public guard: countersign guard set NAME --public read";
  private static final String TEMP_URLS = "temporary URLs would bypass guards";
  private static final String VERSIONING =
      "this older mode of versioning is not supported; use X-Versions-Enabled";
  private static final String SYMLINKS = "symlinks are not supported";
  private static final String SYNC = "container sync is not supported";

  private static final Map<String, String> HEADERS =
      Map.ofEntries(
          Map.entry("x-container-read", READ_ACLS),
          Map.entry("x-container-write", ACLS),
          Map.entry("x-account-access-control", ACLS),
          Map.entry("x-account-meta-temp-url-key", TEMP_URLS),
          Map.entry("x-account-meta-temp-url-key-2", TEMP_URLS),
          Map.entry("x-container-meta-temp-url-key", TEMP_URLS),
          Map.entry("x-container-meta-temp-url-key-2", TEMP_URLS),
          Map.entry("x-versions-location", VERSIONING),
          Map.entry("x-history-location", VERSIONING),
          Map.entry("x-symlink-target", SYMLINKS),
          Map.entry("x-symlink-target-account", SYMLINKS),
          Map.entry("x-symlink-target-etag", SYMLINKS),
          Map.entry("x-container-sync-to", SYNC),
          Map.entry("x-container-sync-key", SYNC),
          Map.entry("x-storage-policy", "storage policies are not supported"));

  private static final Map<String, String> PARAMETERS =
      Map.of(
          "temp_url_sig",
          TEMP_URLS,
          "temp_url_expires",
          TEMP_URLS,
          "extract-archive",
          "archives are not extracted",
          "part-number",
          "parts of a large object are read with Range");

  private UnsupportedFeatures() {}

  static void refuse(HttpServerRequest request, Query query) {
    for (Map.Entry<String, String> header : request.headers()) {
      String name = MetadataHeaders.normalized(header.getKey());
      String reason = HEADERS.get(name);
      // Turning off what was never on is fine.
      if (reason != null && !header.getValue().isEmpty()) {
        throw new InvalidInputException(reason + " (" + header.getKey() + ")");
      }
    }
    PARAMETERS.forEach(
        (parameter, reason) -> {
          if (query.has(parameter)) {
            throw new InvalidInputException(reason + " (?" + parameter + ")");
          }
        });
  }
}
