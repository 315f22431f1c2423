package dev.countersign.cp.objects;

import dev.countersign.cp.store.MetadataLimits;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Changes to the user metadata of an account or a container. */
final class Metadata {
  private Metadata() {}

  /**
   * Applies changes, where an empty value removes its name, and checks the limits on the result.
   */
  static UnaryOperator<Map<String, String>> merging(Map<String, String> changes) {
    MetadataLimits.checkEntries(changes);
    return current -> {
      Map<String, String> merged = new TreeMap<>(current);
      merged.putAll(changes);
      merged.values().removeIf(String::isEmpty);
      MetadataLimits.checkEntries(merged);
      return merged;
    };
  }
}
