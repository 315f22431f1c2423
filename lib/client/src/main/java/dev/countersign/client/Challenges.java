package dev.countersign.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import java.util.List;

/** What a CP still wants tokens for: message 2. */
record Challenges(List<Challenge> list, boolean oneIsEnough) {
  static final Challenges NONE = new Challenges(List.of(), true);
  private static final int MAX_COUNT = 64;

  /** From a 401. The headers count, since a HEAD's answer has no body. */
  static Challenges ofRefusal(Response answer, JsonNode problem) throws CountersignException {
    try {
      return new Challenges(
          answer.headers().allValues("WWW-Authenticate").stream()
              .flatMap(value -> Challenge.fromHeader(value).stream())
              .limit(MAX_COUNT)
              .toList(),
          oneIsEnough(problem));
    } catch (InvalidInputException e) {
      throw answer.malformed(String.valueOf(e.getMessage()));
    }
  }

  /** From the answer to {@code POST /tokens}. */
  static Challenges fromJson(JsonInput json) {
    return new Challenges(
        json.required("challenges").list(0, MAX_COUNT, Challenge::fromJson),
        oneIsEnough(json.node()));
  }

  // When the CP does not say, taking one at a time is right for both kinds of guard.
  private static boolean oneIsEnough(JsonNode json) {
    return !json.path("require").asText("").equals("all");
  }
}
