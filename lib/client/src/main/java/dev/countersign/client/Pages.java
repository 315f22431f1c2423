package dev.countersign.client;

import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** Reads a paged list of the JSON routes: {@code {"NOUN": [...], "next": marker}}. */
final class Pages {
  private static final int PAGE_SIZE = 100;
  private static final int MAX_MARKER_LENGTH = 4096;

  @FunctionalInterface
  interface Fetch {
    Response page(String query) throws IOException;
  }

  private record Page<T>(List<T> entries, String next) {}

  private Pages() {}

  static <T> void visit(Fetch fetch, String noun, Function<JsonInput, T> reader, Visitor<T> visitor)
      throws IOException {
    String marker = "";
    do {
      String previous = marker;
      Page<T> page =
          fetch
              .page("limit=" + PAGE_SIZE + "&marker=" + PercentCoding.encode(marker))
              .json(
                  json ->
                      new Page<>(
                          json.required(noun).list(0, PAGE_SIZE, reader), next(json, previous)));
      for (T entry : page.entries()) {
        visitor.visit(entry);
      }
      marker = page.next();
    } while (!marker.isEmpty());
  }

  /** The marker of the following page, which is empty after the last. */
  static String next(JsonInput page, String previous) {
    String next = page.optional("next").map(marker -> marker.text(MAX_MARKER_LENGTH)).orElse("");
    if (!next.isEmpty() && next.equals(previous)) {
      throw page.required("next").invalid("does not advance");
    }
    return next;
  }
}
