package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.time.Instant;
import java.util.Optional;

/**
 * One version of a stored object. For a large object, the size and ETag are its manifest's.
 *
 * @param handle the store's own handle on these bytes
 * @param etag the MD5. It is empty for an object that was joined from parts, and on a backend until
 *     that tells it or the CP has read the whole object.
 */
public record ObjectInfo(
    Name name,
    String handle,
    long size,
    String etag,
    Instant modified,
    Attributes attributes,
    Digests digests,
    String versionId,
    Protection protection)
    implements Version {
  /** A null version that nothing protects. */
  public ObjectInfo(
      Name name,
      String handle,
      long size,
      String etag,
      Instant modified,
      Attributes attributes,
      Digests digests) {
    this(name, handle, size, etag, modified, attributes, digests, NULL_ID, Protection.NONE);
  }

  public ObjectInfo(
      Name name, String handle, long size, String etag, Instant modified, Attributes attributes) {
    this(name, handle, size, etag, modified, attributes, Digests.NONE);
  }

  /** S3's ETag: that of the upload in parts, or else the MD5. Empty if neither is known. */
  public String entityTag() {
    return digests.multipartEtag().orElse(etag);
  }

  public Optional<String> md5() {
    return Optional.of(etag).filter(known -> !known.isEmpty());
  }

  /** Whether both have the same bytes and attributes. Checksums tell that better than handles. */
  public boolean isSameAs(ObjectInfo other) {
    boolean sameBytes =
        (md5().isPresent() && other.md5().isPresent())
            ? etag.equals(other.etag)
            : handle.equals(other.handle);
    return sameBytes && attributes.equals(other.attributes);
  }

  @Override
  public ObjectInfo withName(Name other) {
    return new ObjectInfo(
        other, handle, size, etag, modified, attributes, digests, versionId, protection);
  }

  public ObjectInfo withEtag(String other) {
    return new ObjectInfo(
        name, handle, size, other, modified, attributes, digests, versionId, protection);
  }

  public ObjectInfo withDigests(Digests other) {
    return new ObjectInfo(
        name, handle, size, etag, modified, attributes, other, versionId, protection);
  }

  public ObjectInfo withAttributes(Attributes other) {
    return new ObjectInfo(
        name, handle, size, etag, modified, other, digests, versionId, protection);
  }

  public ObjectInfo asVersion(String id, Protection held) {
    return new ObjectInfo(name, handle, size, etag, modified, attributes, digests, id, held);
  }
}
