package dev.countersign.cp.store;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * How the checksum of an object follows from those of its parts.
 *
 * @param composite whether it is the checksum of their checksums, and not that of all the bytes
 */
public record ChecksumScheme(ChecksumAlgorithm algorithm, boolean composite) {
  /** Empty if a part lacks a checksum of this algorithm, or if only the bytes could tell. */
  public Optional<Checksum> over(List<Digests.Part> parts) {
    if (!parts.stream().allMatch(this::hasChecksum)) {
      return Optional.empty();
    }
    return composite
        ? Optional.of(composed(parts))
        : algorithm.crc().map(crc -> combined(crc, parts));
  }

  private boolean hasChecksum(Digests.Part part) {
    return part.checksum().filter(checksum -> checksum.algorithm() == algorithm).isPresent();
  }

  private Checksum composed(List<Digests.Part> parts) {
    ChecksumAlgorithm.Sum sum = algorithm.start();
    parts.forEach(part -> sum.update(bytesOf(part)));
    return new Checksum(algorithm, sum.finish().value() + "-" + parts.size());
  }

  private Checksum combined(Crc crc, List<Digests.Part> parts) {
    long whole = 0;
    for (Digests.Part part : parts) {
      whole = crc.combine(whole, new BigInteger(1, bytesOf(part)).longValue(), part.size());
    }
    return Checksum.of(algorithm, algorithm.toBytes(whole));
  }

  private static byte[] bytesOf(Digests.Part part) {
    return part.checksum().orElseThrow().bytes();
  }
}
