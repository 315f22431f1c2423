package dev.countersign.protocol;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A JSON value together with its place in the document, so that each error names the member at
 * fault: {@code rules[0].level must be a whole number from 0 to 255}. Nothing is coerced, and
 * {@code null} is never taken for an absent member.
 */
public final class JsonInput {
  private final JsonNode node;
  private final String path;

  private JsonInput(JsonNode node, String path) {
    this.node = node;
    this.path = path;
  }

  public static JsonInput of(JsonNode document) {
    return new JsonInput(document, "");
  }

  public static JsonInput parse(byte[] document) {
    return of(Json.parse(document));
  }

  public static JsonInput parse(String document) {
    return of(Json.parse(document));
  }

  public JsonNode node() {
    return node;
  }

  /** Refuses anything but an object whose members are all among these. */
  public JsonInput only(String... known) {
    return only(List.of(known));
  }

  public JsonInput only(Collection<String> known) {
    for (Map.Entry<String, JsonNode> member : object().properties()) {
      if (!known.contains(member.getKey())) {
        throw invalid(
            "has the unknown member \"%s\"; it may have: %s"
                .formatted(Text.abridged(member.getKey()), String.join(", ", known)));
      }
    }
    return this;
  }

  public JsonInput required(String name) {
    return optional(name).orElseThrow(() -> invalid("lacks the member \"" + name + "\""));
  }

  public Optional<JsonInput> optional(String name) {
    return Optional.ofNullable(object().get(name)).map(value -> member(name, value));
  }

  /** The members of an object whose names are data, in document order. */
  public Map<String, JsonInput> members(int max) {
    if (object().size() > max) {
      throw invalid("may have at most " + max + " members");
    }
    Map<String, JsonInput> members = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (!Text.isStorable(entry.getKey())) {
        throw invalid("has a member name with a NUL or half a surrogate pair");
      }
      members.put(entry.getKey(), member(entry.getKey(), entry.getValue()));
    }
    return members;
  }

  public <T> List<T> list(int min, int max, Function<JsonInput, T> element) {
    if (!node.isArray()) {
      throw invalid("must be a list");
    }
    if (node.size() < min || node.size() > max) {
      throw invalid("must have from %d to %d entries, not %d".formatted(min, max, node.size()));
    }
    return IntStream.range(0, node.size())
        .mapToObj(i -> element.apply(new JsonInput(node.get(i), path + "[" + i + "]")))
        .toList();
  }

  /** A string that is not empty. */
  public String text(int maxLength) {
    return text(1, maxLength);
  }

  public String text(int minLength, int maxLength) {
    if (!node.isTextual()) {
      throw invalid("must be a string");
    }
    String text = node.textValue();
    int length = text.codePointCount(0, text.length());
    if (length < minLength || length > maxLength) {
      throw invalid("must have from %d to %d characters".formatted(minLength, maxLength));
    }
    if (!Text.isStorable(text)) {
      throw invalid("must not hold a NUL or half a surrogate pair");
    }
    return text;
  }

  /** A string read by a parser whose complaint is given this member's name. */
  public <T> T text(Function<String, T> parser) {
    if (!node.isTextual()) {
      throw invalid("must be a string");
    }
    return checked(() -> parser.apply(node.textValue()));
  }

  /** Runs a check of this value, and puts this member's name before its complaint. */
  public <T> T checked(Supplier<T> check) {
    try {
      return check.get();
    } catch (InvalidInputException e) {
      throw path.isEmpty() ? e : InvalidInputException.at(path, ": " + e.getMessage());
    }
  }

  public int integer(int min, int max) {
    return (int) number(min, max);
  }

  public long number(long min, long max) {
    if (!node.isIntegralNumber()
        || !node.canConvertToLong()
        || node.longValue() < min
        || node.longValue() > max) {
      throw invalid("must be a whole number from %d to %d".formatted(min, max));
    }
    return node.longValue();
  }

  public boolean bool() {
    if (!node.isBoolean()) {
      throw invalid("must be true or false");
    }
    return node.booleanValue();
  }

  /** An error about this value; the complaint continues a sentence that starts with its name. */
  public InvalidInputException invalid(String complaint) {
    return InvalidInputException.at(path, (path.isEmpty() ? "the document " : " ") + complaint);
  }

  private JsonNode object() {
    if (!node.isObject()) {
      throw invalid("must be an object");
    }
    return node;
  }

  private JsonInput member(String name, JsonNode value) {
    return new JsonInput(value, (path.isEmpty() ? "" : path + ".") + Text.abridged(name));
  }
}
