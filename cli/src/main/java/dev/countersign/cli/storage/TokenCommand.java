package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.config.SignIn;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.Cp;
import dev.countersign.client.Location;
import dev.countersign.client.Pass;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.net.URI;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print a token for other Swift tools, as shell exports.",
      "Use it as: eval \"$(countersign token REMOTE)\""
    })
public final class TokenCommand extends Task {
  private static final String TOKEN = "OS_AUTH_TOKEN";
  private static final String STORAGE_URL = "OS_STORAGE_URL";

  @Parameters(
      arity = "0..1",
      paramLabel = "REMOTE",
      description = "The data that the token is for.")
  @Nullable String remote;

  @Mixin final Operations operations = new Operations();

  @Option(
      names = "--drop",
      description = "Drop the token in OS_AUTH_TOKEN for good, and print how to unset it.")
  boolean drop;

  public TokenCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    if (drop && remote == null && operations.named == null) {
      drop();
    } else if (!drop && remote != null) {
      print(invocation.location(remote));
    } else {
      throw Failure.usage("give either a REMOTE, or --drop alone");
    }
  }

  private void print(Location location) throws IOException {
    Pass pass =
        invocation
            .storageClient(location.cp())
            .cp(location.cp())
            .authorize(location, operations.on(location));
    String storageUrl = Location.of(location.cp(), location.account()).toString();
    ObjectNode json = Json.object().put("token", pass.token()).put("storage_url", storageUrl);
    pass.expires()
        .ifPresent(time -> json.put("expires", time.truncatedTo(ChronoUnit.SECONDS).toString()));
    output.result(
        json,
        "export %s=%s %s=%s"
            .formatted(
                TOKEN, Printable.quoted(pass.token()), STORAGE_URL, Printable.quoted(storageUrl)));
    output.note(
        pass.expires().isPresent()
            ? "The token lasts until " + json.path("expires").asText() + "."
            : "This is the owner's session, which may do everything in the account.");
    if (pass.expires().isPresent() && invocation.shell().variable("ST_KEY").isPresent()) {
      output.note(
          "ST_KEY is set, so swift will sign in as the owner when the token is refused. Unset it to avoid that.");
    }
  }

  private void drop() throws IOException {
    Failure unset =
        Failure.usage(
            "--drop needs " + TOKEN + " and " + STORAGE_URL + ", as 'countersign token' sets them");
    URI url = invocation.services().variable(STORAGE_URL).orElseThrow(() -> unset);
    List<String> tokens =
        List.of(invocation.shell().variable(TOKEN).orElseThrow(() -> unset).split(",", -1));
    Optional<String> billed =
        invocation.signIns().at(url, SignIn.Kind.BILLED).map(saved -> saved.session().token());
    Cp cp = invocation.client(Actor.NOBODY).cp(url);
    int dropped = 0;
    for (int i = 0; i < tokens.size(); i++) {
      // The rest of the list goes along: a billed token counts only beside its user's session.
      if (!billed.equals(Optional.of(tokens.get(i)))
          && cp.drop(String.join(",", tokens.subList(i, tokens.size())))) {
        dropped++;
      }
    }
    output.result(Json.object().put("dropped", dropped), "unset " + TOKEN + " " + STORAGE_URL);
    output.note(
        dropped == 0
            ? "The token had ended already."
            : "Dropped " + Printable.count(dropped, "token") + ".");
  }
}
