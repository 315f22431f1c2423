package dev.countersign.cp.objects.multipart;

import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.Digests;
import java.time.Instant;
import java.util.Optional;

/**
 * One part of an unfinished upload.
 *
 * @param handle its name in the upload's holder, or the backend's ETag for it
 * @param etag its MD5
 */
public record Part(
    int number,
    String handle,
    long size,
    String etag,
    Optional<Checksum> checksum,
    Instant modified) {
  public static final int MAX_NUMBER = 10_000;

  public Digests.Part digest() {
    return new Digests.Part(size, checksum);
  }
}
