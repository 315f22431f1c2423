package dev.countersign.cp.store;

import java.util.Base64;
import java.util.Optional;

/**
 * A checksum that a client asked for, beside the MD5.
 *
 * @param value in base64. A composite one is the checksum of its parts' checksums, and is followed
 *     by a dash and their number.
 */
public record Checksum(ChecksumAlgorithm algorithm, String value) {
  static Checksum of(ChecksumAlgorithm algorithm, byte[] bytes) {
    return new Checksum(algorithm, Base64.getEncoder().encodeToString(bytes));
  }

  /** Reads what {@link #encoded} gave. The result is empty for any other text. */
  public static Optional<Checksum> decode(String text) {
    int colon = text.indexOf(':');
    return colon < 0
        ? Optional.empty()
        : ChecksumAlgorithm.named(text.substring(0, colon))
            .map(algorithm -> new Checksum(algorithm, text.substring(colon + 1)));
  }

  public String encoded() {
    return algorithm + ":" + value;
  }

  public boolean isComposite() {
    return value.contains("-");
  }

  /** The value without the number of parts. */
  public String base64() {
    return isComposite() ? value.substring(0, value.indexOf('-')) : value;
  }

  byte[] bytes() {
    return Base64.getDecoder().decode(base64());
  }
}
