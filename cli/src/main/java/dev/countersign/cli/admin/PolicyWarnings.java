package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Output;
import dev.countersign.cli.terminal.Rows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Prints the slips that an ACP has found in policies. */
final class PolicyWarnings {
  private final Output output;
  private final Rows rows;
  private boolean anySerious;

  PolicyWarnings(Output output) {
    this.output = output;
    this.rows = new Rows(output);
  }

  /** For the answer to a save. */
  static void note(Output output, String prefix, JsonNode saved) {
    saved
        .path("warnings")
        .forEach(warning -> output.note("Warning: " + prefix + warning.path("detail").asText()));
  }

  void add(JsonNode policy) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add((policy.path("uri").asText() + "  " + policy.path("name").asText()).strip());
    for (JsonNode warning : policy.path("warnings")) {
      boolean serious = warning.path("serious").asBoolean();
      anySerious |= serious;
      lines.add((serious ? "  serious  " : "  warning  ") + warning.path("detail").asText());
    }
    if (lines.size() > 1) {
      rows.add(policy, lines.toArray(String[]::new));
    }
  }

  ExitCode end() throws IOException {
    rows.end();
    if (rows.isEmpty()) {
      output.note("No slips were found.");
    }
    return anySerious ? ExitCode.USAGE : ExitCode.DONE;
  }
}
