package dev.countersign.it.differential.s3;

import java.util.function.Function;

/**
 * One request, which each side makes with its own ids.
 *
 * @param text starts with the name of S3's operation, and shows the request's choices
 */
record Step(String text, Function<Side, Object> call) {
  static Step of(Function<Side, Object> call, Object... words) {
    StringBuilder text = new StringBuilder();
    for (Object word : words) {
      text.append(word == null ? "" : word + " ");
    }
    return new Step(text.toString().strip(), call);
  }
}
