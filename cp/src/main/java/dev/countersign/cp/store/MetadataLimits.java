package dev.countersign.cp.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The limits on user metadata. Swift limits each entry, and S3 only their sum. An object may have
 * whatever fits one of the two, and an account or a container what fits Swift.
 */
public final class MetadataLimits {
  public static final int MAX_NAME_BYTES = 128;
  public static final int MAX_VALUE_BYTES = 256;
  public static final int MAX_COUNT = 90;
  public static final int MAX_TOTAL_BYTES = 4096;
  public static final int MAX_S3_BYTES = 2048;

  private MetadataLimits() {}

  /** Whether an object may have these headers. */
  public static boolean fitsEither(Map<String, String> headers) {
    Map<String, String> metadata = metadataIn(headers);
    return (!metadata.containsKey("") && bytesOf(metadata) <= MAX_S3_BYTES) || fitsSwift(headers);
  }

  public static boolean fitsSwift(Map<String, String> headers) {
    return excess(metadataIn(headers)).isEmpty();
  }

  public static void checkEither(Map<String, String> headers) {
    if (!fitsEither(headers)) {
      checkSwift(headers);
    }
  }

  public static void checkSwift(Map<String, String> headers) {
    checkEntries(metadataIn(headers));
  }

  /**
   * For a change that a Swift client makes. It sends back what it has read, so it is not held to
   * Swift's limits on an object that S3 has already taken beyond them.
   */
  public static void checkChange(Map<String, String> before, Map<String, String> after) {
    if (fitsSwift(before)) {
      checkSwift(after);
    }
  }

  /** Holds metadata whose names have no prefix to Swift's limits. */
  public static void checkEntries(Map<String, String> metadata) {
    Optional<String> excess = excess(metadata);
    if (excess.isPresent()) {
      throw new InvalidInputException(excess.get());
    }
  }

  private static Optional<String> excess(Map<String, String> metadata) {
    for (Map.Entry<String, String> entry : metadata.entrySet()) {
      if (entry.getKey().isEmpty() || bytesOf(entry.getKey()) > MAX_NAME_BYTES) {
        return Optional.of("a metadata name has from 1 to " + MAX_NAME_BYTES + " bytes");
      }
      if (bytesOf(entry.getValue()) > MAX_VALUE_BYTES) {
        return Optional.of(
            "the value of the metadata %s is longer than %d bytes"
                .formatted(Text.abridged(entry.getKey()), MAX_VALUE_BYTES));
      }
    }
    if (metadata.size() > MAX_COUNT || bytesOf(metadata) > MAX_TOTAL_BYTES) {
      return Optional.of(
          "metadata may have at most %d entries and %d bytes in all"
              .formatted(MAX_COUNT, MAX_TOTAL_BYTES));
    }
    return Optional.empty();
  }

  private static Map<String, String> metadataIn(Map<String, String> headers) {
    Map<String, String> metadata = new HashMap<>();
    headers.forEach(
        (name, value) -> {
          if (name.startsWith(Attributes.METADATA_PREFIX)) {
            metadata.put(name.substring(Attributes.METADATA_PREFIX.length()), value);
          }
        });
    return metadata;
  }

  private static int bytesOf(Map<String, String> metadata) {
    return metadata.entrySet().stream()
        .mapToInt(entry -> bytesOf(entry.getKey()) + bytesOf(entry.getValue()))
        .sum();
  }

  private static int bytesOf(String text) {
    return text.getBytes(UTF_8).length;
  }
}
