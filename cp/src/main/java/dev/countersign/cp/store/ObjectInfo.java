package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.time.Instant;
import java.util.Optional;

/**
 * One version of a stored object. For a large object, the size and ETag are its manifest's.
 *
 * @param version the store's own handle on these bytes
 * @param etag the MD5, or empty until the backend tells it or the CP has read the whole object
 */
public record ObjectInfo(
    Name name, String version, long size, String etag, Instant modified, Attributes attributes) {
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
    return new ObjectInfo(other, version, size, etag, modified, attributes);
  }

  public ObjectInfo withEtag(String other) {
    return new ObjectInfo(name, version, size, other, modified, attributes);
  }
}
