package dev.countersign.cp.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.store.Attributes;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Swift's limits on the user metadata of an account, a container or an object. */
public final class Metadata {
  public static final int MAX_NAME_BYTES = 128;
  public static final int MAX_VALUE_BYTES = 256;
  public static final int MAX_COUNT = 90;
  public static final int MAX_TOTAL_BYTES = 4096;

  private Metadata() {}

  /**
   * Applies changes, where an empty value removes its name, and checks the limits on the result.
   */
  static UnaryOperator<Map<String, String>> merging(Map<String, String> changes) {
    check(changes);
    return current -> {
      Map<String, String> merged = new TreeMap<>(current);
      merged.putAll(changes);
      merged.values().removeIf(String::isEmpty);
      check(merged);
      return merged;
    };
  }

  static void checkObjectHeaders(Map<String, String> headers) {
    Map<String, String> metadata = new HashMap<>();
    headers.forEach(
        (name, value) -> {
          if (name.startsWith(Attributes.METADATA_PREFIX)) {
            metadata.put(name.substring(Attributes.METADATA_PREFIX.length()), value);
          }
        });
    check(metadata);
  }

  private static void check(Map<String, String> metadata) {
    int total = 0;
    for (Map.Entry<String, String> entry : metadata.entrySet()) {
      int nameBytes = entry.getKey().getBytes(UTF_8).length;
      int valueBytes = entry.getValue().getBytes(UTF_8).length;
      if (nameBytes == 0 || nameBytes > MAX_NAME_BYTES) {
        throw new InvalidInputException(
            "a metadata name has from 1 to " + MAX_NAME_BYTES + " bytes");
      }
      if (valueBytes > MAX_VALUE_BYTES) {
        throw new InvalidInputException(
            "the value of the metadata %s is longer than %d bytes"
                .formatted(Text.abridged(entry.getKey()), MAX_VALUE_BYTES));
      }
      total += nameBytes + valueBytes;
    }
    if (metadata.size() > MAX_COUNT || total > MAX_TOTAL_BYTES) {
      throw new InvalidInputException(
          "metadata may have at most %d entries and %d bytes in all"
              .formatted(MAX_COUNT, MAX_TOTAL_BYTES));
    }
  }
}
