package dev.countersign.cp.door.s3;

import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.Optional;

/**
 * What a request's signature says about its content.
 *
 * @param hash the content's SHA-256, or the name of a mode
 * @param chunkSignatures what checks signed chunks, which only Signature Version 4 has
 * @param file a form's file, which stands in for the request's body
 */
record S3Payload(
    String hash,
    boolean isPresigned,
    Optional<Signatures> chunkSignatures,
    Optional<Multi<Buffer>> file) {
  static final S3Payload UNSIGNED =
      new S3Payload(Signatures.UNSIGNED, false, Optional.empty(), Optional.empty());

  static S3Payload ofForm(Multi<Buffer> file) {
    return new S3Payload(Signatures.UNSIGNED, true, Optional.empty(), Optional.of(file));
  }
}
