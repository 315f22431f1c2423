package dev.countersign.cp.store.swift;

import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import dev.countersign.service.outbound.Reply;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * The handle on an object's bytes.
 *
 * @param id Swift's version id, and empty in a container that keeps no versions
 */
record SwiftVersion(String etag, String id) {
  private static final String SEPARATOR = " version ";

  static SwiftVersion of(ObjectInfo object) {
    String[] parts = object.handle().split(SEPARATOR, 2);
    return new SwiftVersion(parts[0], parts.length > 1 ? parts[1] : "");
  }

  /** The id that a reply names, or empty. Swift says "null" of an object that is no version. */
  static String idIn(Reply reply) {
    String id = reply.header("X-Object-Version-Id");
    return isId(id) ? id : "";
  }

  static boolean isId(String text) {
    return text.matches("[0-9]{1,10}\\.[0-9]{5}(_[0-9a-f]{16})?");
  }

  /** An id is the time at which its version was made. */
  static Instant madeAt(String id) {
    long micros = new BigDecimal(id.replaceFirst("_.*", "")).movePointRight(6).longValue();
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  /** What to add to a query in order to reach this version. */
  static String parameter(String id) {
    return id.isEmpty() ? "" : "&version-id=" + id;
  }

  String versionId() {
    return id.isEmpty() ? Version.NULL_ID : id;
  }

  String handle() {
    return id.isEmpty() ? etag : etag + SEPARATOR + id;
  }
}
