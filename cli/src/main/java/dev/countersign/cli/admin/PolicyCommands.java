package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.document.Documents;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.Acp;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write the policies at an ACP.", synopsisSubcommandLabel = "COMMAND")
public final class PolicyCommands extends Action {
  private static final String POLICY = "The policy's URI, or its id at the default ACP.";
  private static final String FILE = "The policy as JSON or YAML, or - for standard input.";
  private static final String IF_MATCH =
      "Only if the policy still has the ETag that 'show' printed.";

  public PolicyCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(description = "Store a new policy, and print its URI.")
  void create(@Parameters(paramLabel = "FILE", description = FILE) String file) throws IOException {
    JsonNode document = Documents.read(invocation.shell(), file);
    JsonNode stored = acpAt(invocation.services().acp()).createPolicy(document).document();
    output.result(stored, stored.path("uri").asText());
  }

  @Command(description = "List your policies; an admin sees everyone's.")
  void ls() throws IOException {
    Rows rows = new Rows(output);
    acpAt(invocation.services().acp())
        .policies(
            policy ->
                rows.add(
                    policy,
                    "%s  %-12s  %s"
                        .formatted(
                            policy.path("uri").asText(),
                            policy.path("owner").asText(),
                            policy.path("name").asText())));
    rows.end();
  }

  @Command(
      description =
          "Print a policy in the form that 'update' reads, and its ETag on standard error.")
  void show(@Parameters(paramLabel = "POLICY", description = POLICY) String name)
      throws IOException {
    URI uri = invocation.services().policy(name);
    Acp.Policy policy = acpAt(uri).policy(uri);
    output.document(policy.document());
    output.note("ETag: " + policy.etag());
  }

  @Command(description = "Replace a policy. Its URI stays, so no guard has to change.")
  void update(
      @Parameters(paramLabel = "POLICY", description = POLICY) String name,
      @Parameters(paramLabel = "FILE", description = FILE) String file,
      @Option(names = "--if-match", paramLabel = "ETAG", description = IF_MATCH)
          @Nullable String etag)
      throws IOException {
    URI uri = invocation.services().policy(name);
    JsonNode document = Documents.read(invocation.shell(), file);
    Acp.Policy stored = acpAt(uri).replacePolicy(uri, document, quoted(etag));
    output.done(
        stored.document(), "Updated " + uri + ". Tokens from before last until they expire.");
  }

  @Command(description = "Delete a policy. Guards that name it then admit nobody new.")
  void rm(
      @Parameters(paramLabel = "POLICY", description = POLICY) String name,
      @Option(names = "--if-match", paramLabel = "ETAG", description = IF_MATCH)
          @Nullable String etag)
      throws IOException {
    URI uri = invocation.services().policy(name);
    acpAt(uri).deletePolicy(uri, quoted(etag));
    output.done(Json.object().put("deleted", uri.toString()), "Deleted " + uri + ".");
  }

  private Acp acpAt(URI url) throws IOException {
    return invocation.managedAcp(url, "owner", "admin");
  }

  /** A shell removes the quotes from a pasted ETag. */
  private static @Nullable String quoted(@Nullable String etag) {
    return etag == null || etag.endsWith("\"") ? etag : '"' + etag + '"';
  }
}
