package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.time.Instant;
import java.util.Optional;

/**
 * One version of a stored object. For a large object, the size and ETag are its manifest's.
 *
 * @param version the store's own handle on these bytes
 * @param etag the MD5. It is empty for an object that was joined from parts, and on a backend until
 *     that tells it or the CP has read the whole object.
 */
public record ObjectInfo(
    Name name,
    String version,
    long size,
    String etag,
    Instant modified,
    Attributes attributes,
    Digests digests) {
  public ObjectInfo(
      Name name, String version, long size, String etag, Instant modified, Attributes attributes) {
    this(name, version, size, etag, modified, attributes, Digests.NONE);
  }

  /** S3's ETag: that of the upload in parts, or else the MD5. Empty if neither is known. */
  public String entityTag() {
    return digests.multipartEtag().orElse(etag);
  }

  public Optional<String> md5() {
    return Optional.of(etag).filter(known -> !known.isEmpty());
  }

  /** Whether both have the same bytes and attributes. Checksums tell that better than versions. */
  public boolean isSameAs(ObjectInfo other) {
    boolean sameBytes =
        (md5().isPresent() && other.md5().isPresent())
            ? etag.equals(other.etag)
            : version.equals(other.version);
    return sameBytes && attributes.equals(other.attributes);
  }

  public ObjectInfo withName(Name other) {
    return new ObjectInfo(other, version, size, etag, modified, attributes, digests);
  }

  public ObjectInfo withEtag(String other) {
    return new ObjectInfo(name, version, size, other, modified, attributes, digests);
  }

  public ObjectInfo withDigests(Digests other) {
    return new ObjectInfo(name, version, size, etag, modified, attributes, other);
  }
}
