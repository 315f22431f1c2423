package dev.countersign.cp.store;

import java.util.Optional;
import java.util.function.Supplier;

/**
 * The digests that an upload's object is to have.
 *
 * @param algorithm of a checksum that is worked out from the body as that passes
 * @param result if there is an algorithm, may be asked only once the body has ended
 */
public record Digesting(Optional<ChecksumAlgorithm> algorithm, Supplier<Digests> result) {
  public static final Digesting NONE = known(Digests.NONE);

  public static Digesting known(Digests digests) {
    return new Digesting(Optional.empty(), () -> digests);
  }

  public static Digesting of(ChecksumAlgorithm algorithm, Supplier<Checksum> atEnd) {
    return new Digesting(Optional.of(algorithm), () -> Digests.of(Optional.of(atEnd.get())));
  }
}
