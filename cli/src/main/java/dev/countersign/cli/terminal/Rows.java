package dev.countersign.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A list that is printed as it arrives: a JSON array for {@code --json}, and lines otherwise. */
public final class Rows {
  private final Output output;
  private @Nullable JsonNode held;
  private long count;

  public Rows(Output output) {
    this.output = output;
  }

  public void add(JsonNode value, String... lines) throws IOException {
    count++;
    if (output.isJson()) {
      // Each entry waits for the next, which decides whether a comma follows it.
      output.line(held == null ? "[" : held + ",");
      held = value;
    } else {
      output.result(value, lines);
    }
  }

  public boolean isEmpty() {
    return count == 0;
  }

  /** Not called after a failure, so that half a list never parses as a whole one. */
  public void end() throws IOException {
    if (output.isJson()) {
      output.line(held == null ? "[" : held.toString());
      output.line("]");
    }
  }
}
