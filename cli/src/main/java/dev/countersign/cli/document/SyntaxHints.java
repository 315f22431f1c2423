package dev.countersign.cli.document;

import dev.countersign.protocol.InvalidInputException;
import java.util.List;
import java.util.regex.Pattern;

/** Names the usual causes of a malformed file, which a parser reports only by their position. */
final class SyntaxHints {
  private record Hint(String pattern, boolean jsonOnly, String cause) {}

  private static final List<Hint> KNOWN =
      List.of(
          new Hint("(?m)^```", false, "remove the Markdown fence"),
          new Hint("(?m)^[ \\t]*+\\u00A0|:\\u00A0", false, "a no-break space stands for a space"),
          new Hint("(?m)(^|[ \\t])(//|/\\*|#)", true, "JSON has no comments, but YAML has"),
          new Hint(",\\s*+[]}]", true, "JSON allows no comma before ] or }"),
          new Hint("[{,]\\s*+['“”]", true, "JSON needs straight double quotes"),
          new Hint("\\b(NaN|Infinity)\\b", true, "JSON has no NaN or Infinity"));

  private SyntaxHints() {}

  static InvalidInputException explain(InvalidInputException failure, String text, boolean json) {
    if (!failure.isSyntaxError()) {
      return failure;
    }
    return KNOWN.stream()
        .filter(
            hint ->
                (json || !hint.jsonOnly()) && Pattern.compile(hint.pattern()).matcher(text).find())
        .findFirst()
        .map(
            hint ->
                InvalidInputException.ofSyntax(failure.getMessage() + " (" + hint.cause() + ")"))
        .orElse(failure);
  }
}
