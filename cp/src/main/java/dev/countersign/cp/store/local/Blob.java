package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ObjectInfo;
import java.util.UUID;

/**
 * The file that holds one version of an object.
 *
 * @param crc32c what reads are checked against, since MD5 would be slower than the network
 */
record Blob(UUID id, long size, int crc32c) {
  static Blob of(ObjectInfo object) {
    String[] parts = object.handle().split("/", -1);
    return new Blob(UUID.fromString(parts[0]), object.size(), Integer.parseInt(parts[1]));
  }

  /** The form in which an {@link ObjectInfo} carries the blob. */
  String handle() {
    return id + "/" + crc32c;
  }
}
