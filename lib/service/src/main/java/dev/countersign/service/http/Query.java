package dev.countersign.service.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;
import io.vertx.core.http.HttpServerRequest;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** A query string, split at ampersands alone and decoded once. The last of a repeated name wins. */
public final class Query {
  private final Map<String, String> parameters = new HashMap<>();

  private boolean repeats;

  private Query(String raw) {
    for (String pair : raw.split("&", -1)) {
      String[] parts = pair.replace('+', ' ').split("=", 2);
      if (!pair.isEmpty()) {
        repeats |=
            parameters.put(decode(parts[0]), parts.length == 1 ? "" : decode(parts[1])) != null;
      }
    }
  }

  public static Query of(HttpServerRequest request) {
    return new Query(requireNonNullElse(request.query(), ""));
  }

  /** Reads a query or a form's body, with one character for each byte. */
  public static Query parse(String raw) {
    return new Query(raw);
  }

  public Query without(Collection<String> names) {
    Query rest = new Query("");
    rest.parameters.putAll(parameters);
    rest.parameters.keySet().removeAll(names);
    rest.repeats = repeats;
    return rest;
  }

  /** Whether some name stands twice, which another reader might settle the other way. */
  public boolean repeatsAName() {
    return repeats;
  }

  public Set<String> names() {
    return Set.copyOf(parameters.keySet());
  }

  public boolean has(String name) {
    return parameters.containsKey(name);
  }

  /** The value, which is empty when the parameter is absent. */
  public String get(String name) {
    return parameters.getOrDefault(name, "");
  }

  private static String decode(String raw) {
    // Netty reads the request line as Latin-1, one character for each byte.
    String text =
        Text.strictUtf8(PercentCoding.decode(raw.getBytes(ISO_8859_1)), "a query parameter");
    if (!Text.isStorable(text)) {
      throw new InvalidInputException("a query parameter holds a NUL");
    }
    return text;
  }
}
