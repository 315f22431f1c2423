package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import io.vertx.core.MultiMap;
import java.net.URLDecoder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tags in S3's forms, within S3's limits. */
public final class Tags {
  public static final int MAX_ON_OBJECT = 10;
  public static final int MAX_ON_BUCKET = 50;

  /** Room for the most and longest tags, even with each character written as a reference. */
  public static final int MAX_XML_BYTES = 192 * 1024;

  private static final int MAX_KEY_LENGTH = 128;
  private static final int MAX_VALUE_LENGTH = 256;
  private static final Pattern ALLOWED = Pattern.compile("[\\p{L}\\p{M}\\p{Z}\\p{N}_.:/=+@-]*");

  private Tags() {}

  /** Those in {@code x-amz-tagging}, which has the form of a URL's query. */
  static Map<String, String> inHeader(S3Request request) {
    List<Map.Entry<String, String>> pairs =
        request.header("x-amz-tagging").stream()
            .flatMap(header -> Stream.of(header.split("&", -1)))
            .filter(pair -> !pair.isEmpty())
            .map(pair -> pair.split("=", 2))
            .map(pair -> Map.entry(decoded(pair[0]), pair.length > 1 ? decoded(pair[1]) : ""))
            .toList();
    return checked(pairs, MAX_ON_OBJECT);
  }

  /** Those that a copy gets, or empty if it keeps its source's. */
  static Optional<Map<String, String>> ofCopy(S3Request request) {
    String directive = request.header("x-amz-tagging-directive").orElse("COPY");
    if (!directive.matches("COPY|REPLACE")) {
      throw S3Error.INVALID_ARGUMENT.exception("the tagging directive is COPY or REPLACE");
    }
    return directive.equals("COPY") ? Optional.empty() : Optional.of(inHeader(request));
  }

  static void describe(MultiMap headers, Map<String, String> tags) {
    if (!tags.isEmpty()) {
      headers.set("x-amz-tagging-count", Integer.toString(tags.size()));
    }
  }

  /** Those in a {@code Tagging} element. */
  public static Map<String, String> inXml(Element tagging, int max) {
    List<Element> sets = tagging.all("TagSet");
    if (sets.size() != 1
        || sets.get(0).children().stream().anyMatch(tag -> !tag.name().equals("Tag"))) {
      throw S3Error.MALFORMED_XML.exception("Tagging holds one TagSet, and that holds only Tag");
    }
    return of(sets.get(0).children(), max);
  }

  /** Those that these {@code Tag} elements state. */
  public static Map<String, String> of(List<Element> tags, int max) {
    if (tags.stream().anyMatch(tag -> tag.all("Key").size() != 1 || tag.all("Value").size() != 1)) {
      throw S3Error.MALFORMED_XML.exception("a Tag holds one Key and one Value");
    }
    return checked(
        tags.stream().map(tag -> Map.entry(tag.text("Key"), tag.text("Value"))).toList(), max);
  }

  /** The members of a {@code Tag} element for each, in the order of their keys. */
  public static ArrayNode toXml(Map<String, String> tags) {
    ArrayNode elements = Json.array();
    new TreeMap<>(tags)
        .forEach((key, value) -> elements.addObject().put("Key", key).put("Value", value));
    return elements;
  }

  private static Map<String, String> checked(List<Map.Entry<String, String>> pairs, int max) {
    if (pairs.size() > max) {
      throw S3Error.INVALID_TAG.exception("there may be at most " + max + " tags");
    }
    Map<String, String> tags = new TreeMap<>();
    for (Map.Entry<String, String> pair : pairs) {
      check(pair.getKey(), pair.getValue());
      if (tags.put(pair.getKey(), pair.getValue()) != null) {
        throw S3Error.INVALID_TAG.exception("two tags have the key " + pair.getKey());
      }
    }
    return Collections.unmodifiableMap(tags);
  }

  /** S3 counts in UTF-16, as Java does. */
  private static void check(String key, String value) {
    if (key.isEmpty() || key.length() > MAX_KEY_LENGTH || value.length() > MAX_VALUE_LENGTH) {
      throw S3Error.INVALID_TAG.exception(
          "a tag's key has from 1 to %d characters, and its value at most %d"
              .formatted(MAX_KEY_LENGTH, MAX_VALUE_LENGTH));
    }
    if (!ALLOWED.matcher(key + value).matches()) {
      throw S3Error.INVALID_TAG.exception(
          "a tag may hold letters, digits, spaces and _ . : / = + - @");
    }
    if (key.startsWith("aws:")) {
      throw S3Error.INVALID_TAG.exception("a tag's key cannot start with aws:");
    }
  }

  private static String decoded(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "x-amz-tagging must be percent-encoded, as a URL's query is");
    }
  }
}
