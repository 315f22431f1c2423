package dev.countersign.cp.store;

import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A new object. The body is subscribed to once, and only after all that can refuse it has passed.
 *
 * @param length empty when it is not known beforehand
 * @param expectedEtag the MD5 that the body must have, in hex
 * @param source the object that the body is the whole of, which a store may copy by itself
 */
public record Upload(
    Attributes attributes,
    Multi<Buffer> body,
    OptionalLong length,
    Optional<String> expectedEtag,
    Precondition precondition,
    Optional<ObjectInfo> source) {
  /** As in Swift. Anything larger is stored in segments. */
  public static final long MAX_BYTES = 5L * 1024 * 1024 * 1024 + 2;

  public Upload(
      Attributes attributes,
      Multi<Buffer> body,
      OptionalLong length,
      Optional<String> expectedEtag,
      Precondition precondition) {
    this(attributes, body, length, expectedEtag, precondition, Optional.empty());
  }

  public static Upload of(Attributes attributes, byte[] content, Precondition precondition) {
    return new Upload(
        attributes,
        Multi.createFrom().item(Buffer.buffer(content)),
        OptionalLong.of(content.length),
        Optional.empty(),
        precondition);
  }

  public Upload withBody(Multi<Buffer> other) {
    return new Upload(attributes, other, length, expectedEtag, precondition, source);
  }

  public Upload withPrecondition(Precondition other) {
    return new Upload(attributes, body, length, expectedEtag, other, source);
  }

  public Upload withSource(Optional<ObjectInfo> other) {
    return new Upload(attributes, body, length, expectedEtag, precondition, other);
  }
}
