package dev.countersign.cp.door.s3.forms;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Refusal.Forbidden;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the signer of a form allows it to hold, and until when. */
public final class PostPolicy {
  /** These need no condition. A checksum can only make an upload fail. */
  private static final Pattern FREE_FIELDS =
      Pattern.compile(
          "policy|signature|x-amz-signature|awsaccesskeyid|x-ignore-.*|x-amz-checksum-.*");

  private record Condition(String field, String value, boolean isPrefix) {
    boolean holdsFor(String actual) {
      if (!isPrefix) {
        return actual.equals(value);
      }
      // A browser goes by the last type in a list.
      Stream<String> parts =
          field.equals("content-type")
              ? Stream.of(actual.split(",", -1)).map(String::strip)
              : Stream.of(actual);
      return parts.allMatch(part -> part.startsWith(value));
    }
  }

  private final Instant expiration;
  private final List<Condition> conditions = new ArrayList<>();
  private long minBytes;
  private long maxBytes = Long.MAX_VALUE;

  private PostPolicy(JsonNode json) {
    if (json.size() != 2
        || !json.path("expiration").isTextual()
        || !json.path("conditions").isArray()) {
      throw new InvalidInputException("a policy has just the members expiration and conditions");
    }
    try {
      expiration = Instant.parse(json.path("expiration").asText());
    } catch (DateTimeException e) {
      throw new InvalidInputException("expiration must be a time such as 2030-01-31T12:00:00Z");
    }
    json.path("conditions").forEach(this::add);
  }

  /** Throws an {@link InvalidInputException} that names what is wrong with the document. */
  public static PostPolicy parse(String base64) {
    byte[] document;
    try {
      document = Base64.getDecoder().decode(base64.replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("the policy must be in base64");
    }
    return new PostPolicy(Json.parse(document));
  }

  public long minBytes() {
    return minBytes;
  }

  public long maxBytes() {
    return maxBytes;
  }

  /** Every condition must hold, and every field must have one, as must the bucket. */
  public void check(Form sent, String bucket, Instant now) {
    if (now.isAfter(expiration)) {
      throw new Forbidden("the form's policy has expired");
    }
    Form form = sent.with("bucket", bucket);
    for (Condition condition : conditions) {
      if (!condition.holdsFor(form.get(condition.field()))) {
        throw new Forbidden(
            "the form breaks its policy's condition on " + Text.abridged(condition.field()));
      }
    }
    for (String field : form.fields().keySet()) {
      if (!FREE_FIELDS.matcher(field).matches()
          && conditions.stream().noneMatch(condition -> condition.field().equals(field))) {
        throw new Forbidden("the form's policy has no condition on " + Text.abridged(field));
      }
    }
  }

  private void add(JsonNode condition) {
    if (condition.isObject() && !condition.isEmpty()) {
      condition.properties().forEach(each -> add(each.getKey(), each.getValue(), false));
      return;
    }
    if (!condition.isArray() || condition.size() != 3) {
      throw malformed();
    }
    switch (condition.path(0).asText().toLowerCase(Locale.ROOT)) {
      case "eq" -> add(field(condition.path(1)), condition.path(2), false);
      case "starts-with" -> add(field(condition.path(1)), condition.path(2), true);
      case "content-length-range" -> {
        minBytes = Math.max(minBytes, length(condition.path(1)));
        maxBytes = Math.min(maxBytes, length(condition.path(2)));
      }
      default -> throw malformed();
    }
  }

  private void add(String field, JsonNode value, boolean isPrefix) {
    if (!value.isTextual() && !value.isNumber()) {
      throw malformed();
    }
    conditions.add(new Condition(field.toLowerCase(Locale.ROOT), value.asText(), isPrefix));
  }

  private static String field(JsonNode reference) {
    if (!reference.asText().startsWith("$")) {
      throw malformed();
    }
    return reference.asText().substring(1);
  }

  private static long length(JsonNode number) {
    if (!number.asText().matches("[0-9]{1,18}")) {
      throw new InvalidInputException("content-length-range takes two whole numbers");
    }
    return Long.parseLong(number.asText());
  }

  private static InvalidInputException malformed() {
    return new InvalidInputException(
        "a condition is {\"FIELD\": VALUE}, [\"eq\" or \"starts-with\", \"$FIELD\", VALUE]"
            + " or [\"content-length-range\", MIN, MAX]");
  }
}
