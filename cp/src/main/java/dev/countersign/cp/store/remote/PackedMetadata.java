package dev.countersign.cp.store.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.protocol.Base64Url;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;

/**
 * Fits metadata that S3 allows and Swift does not into Swift's limits. Such entries are written as
 * lines of {@code name:value}, and the text, in base64, is cut into entries of the CP's own.
 */
public final class PackedMetadata {
  /** Starts the name of each piece. */
  public static final String PIECE = Attributes.METADATA_PREFIX + "countersign-packed-";

  private PackedMetadata() {}

  /** Leaves every entry as it is that Swift can keep, if all then fits. */
  public static Map<String, String> pack(Map<String, String> headers) {
    Map<String, String> packed = pack(headers, (name, value) -> !fitsAlone(name, value));
    return MetadataLimits.fitsSwift(packed) ? packed : pack(headers, (name, value) -> true);
  }

  /** Pieces that make no sense are somebody else's metadata, and are shown as they are. */
  public static Map<String, String> unpack(Map<String, String> stored) {
    Map<String, String> headers = new TreeMap<>(stored);
    StringBuilder text = new StringBuilder();
    for (int i = 0; headers.containsKey(PIECE + i); i++) {
      text.append(headers.remove(PIECE + i));
    }
    if (!text.toString().matches("[\\w-]+") || text.length() % 4 == 1) {
      return stored;
    }
    String lines = new String(Base64.getUrlDecoder().decode(text.toString()), UTF_8);
    for (String line : lines.split("\n", -1)) {
      if (!line.matches("[!-~&&[^:]]+:[\\t\\P{Cntrl}]*")) {
        return stored;
      }
      String[] entry = line.split(":", 2);
      headers.put(Attributes.METADATA_PREFIX + entry[0], entry[1]);
    }
    return headers;
  }

  /** Swift turns an underscore in a name into a dash. */
  private static boolean fitsAlone(String name, String value) {
    return !name.contains("_")
        && !name.startsWith(PIECE)
        && MetadataLimits.fitsSwift(Map.of(name, value));
  }

  private static Map<String, String> pack(
      Map<String, String> headers, BiPredicate<String, String> chosen) {
    Map<String, String> packed = new TreeMap<>();
    StringBuilder lines = new StringBuilder();
    headers.forEach(
        (name, value) -> {
          if (name.startsWith(Attributes.METADATA_PREFIX) && chosen.test(name, value)) {
            lines.append(lines.isEmpty() ? "" : "\n");
            lines.append(name.substring(Attributes.METADATA_PREFIX.length()) + ":" + value);
          } else {
            packed.put(name, value);
          }
        });
    String text = Base64Url.encode(lines.toString().getBytes(UTF_8));
    int size = MetadataLimits.MAX_VALUE_BYTES;
    for (int at = 0; at < text.length(); at += size) {
      packed.put(PIECE + at / size, text.substring(at, Math.min(text.length(), at + size)));
    }
    return packed;
  }
}
