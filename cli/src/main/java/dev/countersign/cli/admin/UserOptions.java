package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.protocol.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The members of an ACP's user that the command line sets. Each one given replaces its old value.
 */
final class UserOptions {
  @Option(
      names = "--groups",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      paramLabel = "GROUP",
      description = "All of the user's groups; '' for none.")
  @Nullable List<String> groups;

  @Option(
      names = "--roles",
      split = ",",
      paramLabel = "ROLE",
      description = "Any of owner and admin; '' for none.")
  @Nullable List<String> roles;

  @Option(
      names = "--attribute",
      paramLabel = "NAME=VALUE",
      description = "Repeated, all of the user's attributes; '' for none.")
  @Nullable List<String> attributes;

  ObjectNode toJson() {
    ObjectNode json = Json.object();
    if (groups != null) {
      json.set("groups", Json.strings(given(groups)));
    }
    if (roles != null) {
      json.set("roles", Json.strings(given(roles)));
    }
    if (attributes != null) {
      ObjectNode values = json.putObject("attributes");
      for (String attribute : given(attributes)) {
        String[] parts = attribute.split("=", 2);
        if (parts.length != 2 || values.has(parts[0])) {
          throw Failure.usage("--attribute takes NAME=VALUE, once for each name");
        }
        values.put(parts[0], parts[1]);
      }
    }
    return json;
  }

  private static List<String> given(List<String> values) {
    return values.stream().map(String::strip).filter(value -> !value.isEmpty()).toList();
  }
}
