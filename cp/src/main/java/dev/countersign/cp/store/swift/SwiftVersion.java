package dev.countersign.cp.store.swift;

import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.service.outbound.Reply;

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
    return id.matches("[0-9]{1,11}\\.[0-9]{5}(_[0-9a-f]{16})?") ? id : "";
  }

  /** What to add to a query in order to reach this version. */
  static String parameter(String id) {
    return id.isEmpty() ? "" : "&version-id=" + id;
  }

  String handle() {
    return id.isEmpty() ? etag : etag + SEPARATOR + id;
  }
}
