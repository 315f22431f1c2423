package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Manage a local user's API keys.",
      "A key works in place of the password, as in COUNTERSIGN_PASSWORD."
    },
    synopsisSubcommandLabel = "COMMAND")
public final class KeyCommands extends Action {
  public KeyCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(description = "Make a key, and print it this once.")
  void create(
      @Parameters(paramLabel = "NAME", description = "What the key is for.") String name,
      @Option(names = "--days", paramLabel = "N", description = "Let it expire.")
          @Nullable Integer days,
      @Mixin TargetUser targetUser)
      throws IOException {
    ObjectNode body = Json.object().put("name", name);
    JsonNode made =
        targetUser.call(invocation, "POST", "/keys", days == null ? body : body.put("days", days));
    output.result(made, made.path("key").asText());
  }

  @Command(description = "List the keys.")
  void ls(@Mixin TargetUser targetUser) throws IOException {
    Rows rows = new Rows(output);
    for (JsonNode key : targetUser.call(invocation, "GET", "/keys", null).path("keys")) {
      rows.add(
          key,
          "%s  until %-20s  %s"
              .formatted(
                  key.path("id").asText(),
                  key.path("expires").asText("revoked"),
                  key.path("name").asText()));
    }
    rows.end();
  }

  @Command(description = "Revoke a key, and end the sessions that it started.")
  void rm(
      @Parameters(paramLabel = "ID", description = "As 'ls' shows it.") String id,
      @Mixin TargetUser targetUser)
      throws IOException {
    targetUser.call(invocation, "DELETE", "/keys/" + PercentCoding.encode(id), null);
    output.done(Json.object().put("deleted", id), "Revoked the key.");
  }
}
