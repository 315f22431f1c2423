package dev.countersign.cp.store;

import java.util.List;
import java.util.Optional;

/**
 * What is known of an object's bytes beyond their size and MD5. It follows the bytes: a rename or
 * new attributes keep it, and new bytes never inherit it.
 *
 * @param multipartEtag for an object that was uploaded in parts, the MD5 of their MD5s, a dash and
 *     their number
 * @param uploadId of the upload in parts, by which a repeated completion knows its own object
 * @param parts its parts, in order
 */
public record Digests(
    Optional<Checksum> checksum,
    Optional<String> multipartEtag,
    Optional<String> uploadId,
    List<Digests.Part> parts) {
  public static final Digests NONE = of(Optional.empty());

  public record Part(long size, Optional<Checksum> checksum) {}

  /** Of an object that came in one piece. */
  public static Digests of(Optional<Checksum> checksum) {
    return new Digests(checksum, Optional.empty(), Optional.empty(), List.of());
  }

  /** What a listing has. */
  public Digests withoutParts() {
    return new Digests(checksum, multipartEtag, Optional.empty(), List.of());
  }
}
