package dev.countersign.cp.store;

import java.util.List;
import java.util.Optional;

/**
 * What is known of an object's bytes beyond their size and MD5. It follows the bytes: a rename or
 * new attributes keep it, and new bytes never inherit it.
 *
 * @param multipartEtag for an object that was uploaded in parts, the MD5 of their MD5s, a dash and
 *     their number
 * @param parts those parts, in order; a listing leaves them out
 */
public record Digests(
    Optional<Checksum> checksum, Optional<String> multipartEtag, List<Digests.Part> parts) {
  public static final Digests NONE = of(Optional.empty());

  public record Part(long size, Optional<Checksum> checksum) {}

  /** Of an object that came in one piece. */
  public static Digests of(Optional<Checksum> checksum) {
    return new Digests(checksum, Optional.empty(), List.of());
  }

  public Digests withoutParts() {
    return new Digests(checksum, multipartEtag, List.of());
  }
}
