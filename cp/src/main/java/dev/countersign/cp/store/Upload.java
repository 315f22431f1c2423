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
 * @param protection the new version's retention and legal hold, in a container with object lock
 */
public record Upload(
    Attributes attributes,
    Multi<Buffer> body,
    OptionalLong length,
    Optional<String> expectedEtag,
    Precondition precondition,
    Optional<ObjectInfo> source,
    Digesting digesting,
    Optional<Assembly> assembly,
    Protection protection) {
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

  /** A copy has the digests of its source. */
  public Upload(
      Attributes attributes,
      Multi<Buffer> body,
      OptionalLong length,
      Optional<String> expectedEtag,
      Precondition precondition,
      Optional<ObjectInfo> source) {
    this(
        attributes,
        body,
        length,
        expectedEtag,
        precondition,
        source,
        Digesting.known(source.map(ObjectInfo::digests).orElse(Digests.NONE)),
        Optional.empty(),
        Protection.NONE);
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
    return new Upload(
        attributes,
        other,
        length,
        expectedEtag,
        precondition,
        source,
        digesting,
        assembly,
        protection);
  }

  public Upload withPrecondition(Precondition other) {
    return new Upload(
        attributes, body, length, expectedEtag, other, source, digesting, assembly, protection);
  }

  public Upload withSource(Optional<ObjectInfo> other) {
    return new Upload(
        attributes,
        body,
        length,
        expectedEtag,
        precondition,
        other,
        digesting,
        assembly,
        protection);
  }

  public Upload withDigesting(Digesting other) {
    return new Upload(
        attributes, body, length, expectedEtag, precondition, source, other, assembly, protection);
  }

  public Upload withAssembly(Optional<Assembly> other) {
    return new Upload(
        attributes, body, length, expectedEtag, precondition, source, digesting, other, protection);
  }

  /** The same, with a checksum that is worked out as the body passes. */
  public Upload withChecksum(ChecksumAlgorithm algorithm) {
    ChecksumAlgorithm.Sum sum = algorithm.start();
    return withBody(body.invoke(chunk -> sum.update(chunk.getBytes())))
        .withDigesting(Digesting.of(algorithm, sum::finish));
  }

  /** What to store with the bytes, once the body has ended. */
  public Digests digests() {
    return digesting.result().get();
  }

  /**
   * The source, if a store may copy it without reading the body. The copy then has the source's
   * digests, so these must include any checksum that is wanted.
   */
  public Optional<ObjectInfo> copyableSource() {
    Optional<ChecksumAlgorithm> wanted = digesting.algorithm();
    return source.filter(
        object ->
            wanted.isEmpty()
                || wanted.equals(object.digests().checksum().map(Checksum::algorithm)));
  }

  public Upload withProtection(Protection other) {
    return new Upload(
        attributes, body, length, expectedEtag, precondition, source, digesting, assembly, other);
  }
}
