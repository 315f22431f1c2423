package dev.countersign.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Wire;
import java.net.URI;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** An HTTP request. Its path and query are sent exactly as they stand in the URL. */
public record Request(String method, URI url, Map<String, String> headers, Body body) {
  private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7e]*");

  public Request {
    Map<String, String> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.forEach(
        (name, value) -> {
          // The JDK would send a question mark for any other character.
          if (!HEADER_VALUE.matcher(value).matches()) {
            throw new InvalidInputException(name + " can hold only printable ASCII characters");
          }
          byName.put(name, value);
        });
    headers = Collections.unmodifiableMap(byName);
  }

  public static Request of(String method, URI url) {
    return new Request(method, url, Map.of(), Body.EMPTY);
  }

  static Request of(String method, URI origin, String rawPath) {
    // Not URI.resolve, which would collapse dots and slashes.
    return of(method, URI.create(origin + rawPath));
  }

  public Request withHeader(String name, String value) {
    Map<String, String> changed = new LinkedHashMap<>(headers);
    changed.put(name, value);
    return new Request(method, url, changed, body);
  }

  /** Sets a metadata header to any text. The JDK sends only ASCII, so the CP decodes the rest. */
  public Request withText(String name, String text) {
    if (HEADER_VALUE.matcher(text).matches()) {
      return withHeader(name, text);
    }
    String listed = headers.get(Wire.ENCODED_HEADER);
    return withHeader(name, PercentCoding.encode(text))
        .withHeader(Wire.ENCODED_HEADER, listed == null ? name : listed + "," + name);
  }

  public Request withBody(Body content) {
    return new Request(method, url, headers, content);
  }

  Request withJson(JsonNode json) {
    return withHeader("Content-Type", "application/json").withBody(Body.of(Json.bytes(json)));
  }

  URI origin() {
    return Origins.of(url);
  }

  @Override
  public String toString() {
    return method + " " + url;
  }
}
