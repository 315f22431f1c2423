package dev.countersign.cp.door;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Wire;
import io.vertx.core.MultiMap;
import java.util.Locale;
import java.util.stream.Stream;

/** Lets a client that can send only ASCII, such as a browser or Java's, set UTF-8 metadata. */
public final class EncodedHeaders {
  private EncodedHeaders() {}

  /** Percent-decodes, in place, the headers that the request lists as encoded. */
  public static void decode(MultiMap headers) {
    if (!headers.contains(Wire.ENCODED_HEADER)) {
      return;
    }
    Stream.of(String.join(",", headers.getAll(Wire.ENCODED_HEADER)).split(","))
        .map(name -> name.strip().toLowerCase(Locale.ROOT))
        .distinct()
        .filter(headers::contains)
        .forEach(name -> headers.set(name, decoded(name, String.join(",", headers.getAll(name)))));
    headers.remove(Wire.ENCODED_HEADER);
  }

  private static String decoded(String name, String value) {
    if (!name.matches(
        "x-(account|container|object|amz)-meta-.*|content-(type|disposition|encoding|language)|cache-control|expires|x-robots-tag|x-object-manifest")) {
      throw new InvalidInputException(
          Wire.ENCODED_HEADER + " may name only headers that hold metadata");
    }
    String bytes = new String(PercentCoding.decode(value.getBytes(ISO_8859_1)), ISO_8859_1);
    return MetadataHeaders.wire(MetadataHeaders.text(name, bytes)).trim();
  }
}
