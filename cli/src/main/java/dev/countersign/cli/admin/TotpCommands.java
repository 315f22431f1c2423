package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.protocol.Json;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Ask a local user for a one-time code beside the password.",
    synopsisSubcommandLabel = "COMMAND")
public final class TotpCommands extends Action {
  public TotpCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(description = "Print a new secret for an authenticator app. It counts after 'confirm'.")
  void start(@Mixin TargetUser targetUser) throws IOException {
    JsonNode offer = targetUser.call(invocation, "POST", "/totp", null);
    output.result(offer, offer.path("uri").asText());
    output.note("Give that to your app, and then run: countersign totp confirm");
  }

  @Command(
      description =
          "Turn codes on, with a first one from a prompt or standard input. This ends all sessions.")
  void confirm(@Mixin TargetUser targetUser) throws IOException {
    targetUser.call(
        invocation,
        "PUT",
        "/totp",
        Json.object().put("code", invocation.passwords().ask("One-time code")));
    output.done(
        Json.object().put("totp", true),
        "One-time codes are on. Sign in again, with the next one.");
  }

  @Command(description = "Turn codes off.")
  void off(@Mixin TargetUser targetUser) throws IOException {
    targetUser.call(invocation, "DELETE", "/totp", null);
    output.done(Json.object().put("totp", false), "One-time codes are off.");
  }
}
