package dev.countersign.cli.login;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.CountersignClient;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Accept only certain keys from a CP or an ACP.",
    synopsisSubcommandLabel = "COMMAND")
public final class PinCommands extends Action {
  enum Role {
    CP,
    ACP
  }

  public PinCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(
      description =
          "Pin the keys of the default CP or ACP, or of the one that --cp or --acp names.")
  void set(
      @Parameters(paramLabel = "cp|acp", description = "Which service.") Role role,
      @Option(
              names = "--thumbprint",
              paramLabel = "THUMBPRINT",
              description =
                  "A key to accept; may be repeated. Without it, the keys that the service shows now.")
          @Nullable List<String> given)
      throws IOException {
    URI service = service(role);
    List<String> thumbprints =
        given != null
            ? given.stream().map(VerifyingKey::checkThumbprint).toList()
            : shownKeys(role, service).stream().map(VerifyingKey::thumbprint).toList();
    invocation.pins().set(service, thumbprints);
    output.result(toJson(service, thumbprints), toLine(service, thumbprints));
  }

  @Command(description = "List the pins.")
  void ls() throws IOException {
    Rows rows = new Rows(output);
    for (Map.Entry<URI, List<String>> pin : invocation.pins().all().entrySet()) {
      rows.add(toJson(pin.getKey(), pin.getValue()), toLine(pin.getKey(), pin.getValue()));
    }
    rows.end();
  }

  @Command(description = "Remove the pins of a service.")
  void rm(@Parameters(paramLabel = "cp|acp", description = "Which service.") Role role)
      throws IOException {
    URI service = service(role);
    if (!invocation.pins().all().containsKey(service)) {
      throw new Failure(ExitCode.NOT_FOUND, "no key is pinned for " + service);
    }
    invocation.pins().remove(service);
    output.done(toJson(service, List.of()), "Removed the pins of " + service + ".");
  }

  private URI service(Role role) throws IOException {
    return role == Role.CP ? invocation.services().cp() : invocation.services().acp();
  }

  /** Pins that are already set apply here too, so a changed key is never pinned by a rerun. */
  private List<VerifyingKey> shownKeys(Role role, URI service) throws IOException {
    CountersignClient client = invocation.client(Actor.NOBODY);
    return role == Role.CP ? List.of(client.cp(service).key()) : client.acp(service).keys();
  }

  private static JsonNode toJson(URI service, List<String> thumbprints) {
    return Json.object()
        .put("service", service.toString())
        .set("thumbprints", Json.strings(thumbprints));
  }

  private static String toLine(URI service, List<String> thumbprints) {
    return service + "  " + String.join(" ", thumbprints);
  }
}
