package dev.countersign.cp.store;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * What is kept beside an object's bytes.
 *
 * @param headers user metadata and the like, by lower-case header name
 * @param segmentPrefix for a dynamic large object, its percent-encoded {@code container/prefix}
 * @param whole for a static large object, what its segments add up to
 */
public record Attributes(
    String contentType,
    Map<String, String> headers,
    Optional<Instant> expiresAt,
    Optional<String> segmentPrefix,
    Optional<Whole> whole) {
  public record Whole(long size, String etag) {}

  public boolean isManifest() {
    return segmentPrefix.isPresent() || whole.isPresent();
  }

  public Attributes withManifest(Optional<String> newPrefix, Optional<Whole> newWhole) {
    return new Attributes(contentType, headers, expiresAt, newPrefix, newWhole);
  }

  public boolean isLiveAt(Instant now) {
    return expiresAt.isEmpty() || now.isBefore(expiresAt.get());
  }
}
