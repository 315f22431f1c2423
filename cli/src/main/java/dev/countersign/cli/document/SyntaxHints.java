package dev.countersign.cli.document;

import dev.countersign.protocol.InvalidInputException;
import java.util.List;
import java.util.regex.Pattern;

/** Names the usual causes of a malformed file, which a parser reports only by their position. */
final class SyntaxHints {
  private record Slip(String pattern, boolean jsonOnly, String cause) {}

  private static final List<Slip> KNOWN =
      List.of(
          new Slip("(?m)^```", false, "remove the Markdown fence"),
          new Slip("(?m)^[ \\t]*+\\u00A0|:\\u00A0", false, "a no-break space stands for a space"),
          new Slip("(?m)(^|[ \\t])(//|/\\*|#)", true, "JSON has no comments, but YAML has"),
          new Slip(",\\s*+[]}]", true, "JSON allows no comma before ] or }"),
          new Slip("[{,]\\s*+['“”]", true, "JSON needs straight double quotes"),
          new Slip("\\b(NaN|Infinity)\\b", true, "JSON has no NaN or Infinity"));

  private SyntaxHints() {}

  static InvalidInputException explain(InvalidInputException failure, String text, boolean json) {
    String message = String.valueOf(failure.getMessage());
    if (!message.contains("malformed") && !message.startsWith("text follows")) {
      return failure;
    }
    return KNOWN.stream()
        .filter(
            slip ->
                (json || !slip.jsonOnly()) && Pattern.compile(slip.pattern()).matcher(text).find())
        .findFirst()
        .map(slip -> new InvalidInputException(message + " (" + slip.cause() + ")"))
        .orElse(failure);
  }
}
