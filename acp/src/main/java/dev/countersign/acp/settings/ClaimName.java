package dev.countersign.acp.settings;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;

/** Where a claim lies in a token. {@code groups} and {@code /groups} are equal. */
public record ClaimName(JsonPointer pointer) {
  /** A claim's name, or with a slash first a JSON pointer to one that is nested. */
  public static ClaimName of(String text) {
    return new ClaimName(
        text.startsWith("/")
            ? JsonPointer.compile(text)
            : JsonPointer.empty().appendProperty(text));
  }

  /** Empty if the claim is missing or null. */
  public Optional<JsonNode> in(JsonNode claims) {
    return Optional.of(claims.at(pointer))
        .filter(value -> !value.isMissingNode() && !value.isNull());
  }

  /** The top-level claim that is or holds this one. */
  public String outermost() {
    return pointer.getMatchingProperty();
  }

  @Override
  public String toString() {
    return pointer.tail().matches() ? outermost() : pointer.toString();
  }
}
