package dev.countersign.cp.door;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Metadata to and from headers. Values are UTF-8, which Netty carries as Latin-1 characters. */
public final class MetadataHeaders {
  public static final int MAX_HEADER_BYTES = 8192;

  private MetadataHeaders() {}

  /** As in Swift, case does not matter, and an underscore is a dash. */
  public static String normalized(String header) {
    return header.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The request's headers that the filter keeps, by normalized name. */
  public static Map<String, String> read(HttpServerRequest request, Predicate<String> wanted) {
    Map<String, String> headers = new TreeMap<>();
    for (Map.Entry<String, String> header : request.headers()) {
      String name = normalized(header.getKey());
      if (wanted.test(name)) {
        headers.merge(
            name,
            text(header.getKey(), header.getValue()),
            (first, second) -> first + "," + second);
      }
    }
    return headers;
  }

  /** Changes to an account's or a container's metadata, where an empty value removes its name. */
  public static Map<String, String> changes(HttpServerRequest request, String kind) {
    String set = "x-" + kind + "-meta-";
    String remove = "x-remove-" + kind + "-meta-";
    Map<String, String> changes = new TreeMap<>();
    read(request, name -> name.startsWith(remove))
        .forEach((name, value) -> changes.put(name.substring(remove.length()), ""));
    read(request, name -> name.startsWith(set))
        .forEach((name, value) -> changes.put(name.substring(set.length()), value));
    return changes;
  }

  public static void write(MultiMap headers, String prefix, Map<String, String> metadata) {
    metadata.forEach((name, value) -> headers.set(capitalized(prefix + name), wire(value)));
  }

  public static String wire(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  public static String text(String header, String value) {
    String name = Text.abridged(header);
    if (value.length() > MAX_HEADER_BYTES) {
      throw new InvalidInputException(
          "%s is longer than %d bytes".formatted(name, MAX_HEADER_BYTES));
    }
    String text = Text.strictUtf8(value.getBytes(ISO_8859_1), name);
    // It could be stored, but never sent back in a header or shown in an XML listing.
    if (text.chars().anyMatch(c -> (c < ' ' && c != '\t') || c == 0x7f || c >= 0xFFFE)) {
      throw new InvalidInputException(name + " holds a control character");
    }
    return text;
  }

  private static String capitalized(String name) {
    char[] letters = name.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      if (i == 0 || letters[i - 1] == '-') {
        letters[i] = Character.toUpperCase(letters[i]);
      }
    }
    return new String(letters);
  }
}
