package dev.countersign.acp.identity;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.JsonInput;
import java.util.Map;

/** The shape of a user's attributes: each is a string, a number, a boolean or a list of those. */
public final class Attributes {
  private static final int MAX_COUNT = 64;
  private static final int MAX_LIST_LENGTH = 256;
  private static final int MAX_TEXT_LENGTH = 1024;

  private Attributes() {}

  public static JsonNode check(JsonInput attributes) {
    for (Map.Entry<String, JsonInput> attribute : attributes.members(MAX_COUNT).entrySet()) {
      String name = attribute.getKey();
      if (name.isEmpty() || name.codePointCount(0, name.length()) > Names.MAX_LENGTH) {
        throw attributes.invalid("must have names of 1 to " + Names.MAX_LENGTH + " characters");
      }
      JsonInput value = attribute.getValue();
      if (value.node().isArray()) {
        value.list(0, MAX_LIST_LENGTH, Attributes::checkScalar);
      } else {
        checkScalar(value);
      }
    }
    return attributes.node();
  }

  private static JsonNode checkScalar(JsonInput value) {
    JsonNode node = value.node();
    if (node.isTextual()) {
      value.text(0, MAX_TEXT_LENGTH);
    } else if (node.isIntegralNumber()) {
      value.number(Long.MIN_VALUE, Long.MAX_VALUE);
    } else if (!node.isBoolean() && !(node.isNumber() && Double.isFinite(node.doubleValue()))) {
      throw value.invalid("must be a string, a finite number or a boolean, alone or in one list");
    }
    return node;
  }
}
