package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Strict JSON as trees: no duplicate members, nothing after the value, and bounded nesting. */
public final class Json {
  public static final int MAX_DEPTH = 16;
  private static final int MAX_NUMBER_DIGITS = 100;

  private static final ObjectMapper MAPPER =
      new ObjectMapper(
          JsonFactory.builder()
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(MAX_DEPTH)
                      .maxNumberLength(MAX_NUMBER_DIGITS)
                      .build())
              .build());

  private Json() {}

  public static JsonNode parse(String text) {
    return parse(text.getBytes(UTF_8));
  }

  /** Parses one value. Errors give a position but never quote a value, which may be a secret. */
  public static JsonNode parse(byte[] bytes) {
    try (JsonParser parser = MAPPER.createParser(bytes)) {
      JsonNode value = MAPPER.readTree(parser);
      if (value == null) {
        throw new InvalidInputException("expected JSON, but the input is empty");
      }
      if (parser.nextToken() != null) {
        throw InvalidInputException.ofSyntax(
            "text follows the JSON value" + at(parser.currentTokenLocation()));
      }
      return value;
    } catch (StreamConstraintsException e) {
      throw new InvalidInputException(
          "JSON may nest at most %d deep, with numbers of at most %d digits and short member names"
              .formatted(MAX_DEPTH, MAX_NUMBER_DIGITS));
    } catch (JsonProcessingException e) {
      String cause = String.valueOf(e.getOriginalMessage());
      // Jackson has no type for a repeated member, only its words.
      throw cause.startsWith("Duplicate field")
          ? new InvalidInputException(Text.abridged(cause) + at(e.getLocation()))
          : InvalidInputException.ofSyntax("malformed JSON" + at(e.getLocation()));
    } catch (IOException e) {
      throw InvalidInputException.ofSyntax("malformed JSON: the input is not Unicode text");
    }
  }

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static ArrayNode array() {
    return MAPPER.createArrayNode();
  }

  public static ArrayNode strings(Collection<String> values) {
    ArrayNode array = array();
    values.forEach(array::add);
    return array;
  }

  /** The value as compact UTF-8, with members in the order in which they were added. */
  public static byte[] bytes(JsonNode value) {
    return value.toString().getBytes(UTF_8);
  }

  private static String at(@Nullable JsonLocation location) {
    return location == null
        ? ""
        : " at line %d, column %d".formatted(location.getLineNr(), location.getColumnNr());
  }
}
