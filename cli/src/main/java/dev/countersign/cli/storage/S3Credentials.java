package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.Cp;
import dev.countersign.client.Narrowing;
import dev.countersign.protocol.Operation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print S3 credentials for each REMOTE, as AWS's tools expect them from a credential_process.",
      "Without --only, they also do all else that the same tokens or the owner may do, whatever --for says.",
      "The endpoint is the CP's URL, or that followed by /s3/ACCOUNT."
    })
public final class S3Credentials extends Task {
  @Parameters(
      paramLabel = "REMOTE",
      description = "The data that they are for. The default is the owner's account.")
  List<String> names = new ArrayList<>();

  @Mixin final Operations operations = new Operations();

  @Option(
      names = "--only",
      description =
          "Narrow them to the operations of --for, and to the REMOTE, or the folder that holds them all.")
  boolean narrow;

  @Option(names = "--env", description = "Print shell exports instead.")
  boolean exports;

  public S3Credentials(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Remotes given = Remotes.of(invocation, names);
    Remotes remotes =
        narrow
            ? given.resolved(new Lookups(invocation.storageClient(given.cp()).storage()))
            : given;
    Narrowing only = narrow ? remotes.narrowing(wantedOf(remotes)) : Narrowing.NONE;
    Cp cp = invocation.storageClient(remotes.cp()).cp(remotes.cp());
    JsonNode credentials =
        cp.s3Credentials(remotes.authorize(cp, operations), remotes.account(), only);
    if (!exports) {
      output.line(credentials.toString());
      return;
    }
    output.result(
        credentials,
        "export AWS_ACCESS_KEY_ID=%s AWS_SECRET_ACCESS_KEY=%s AWS_SESSION_TOKEN=%s"
            .formatted(
                Stream.of("AccessKeyId", "SecretAccessKey", "SessionToken")
                    .map(member -> Printable.quoted(credentials.path(member).asText()))
                    .toArray()));
    output.note("They last until " + credentials.path("Expiration").asText() + ".");
    if (narrow) {
      output.note("They are narrowed to " + Remotes.inWords(only) + ".");
    }
  }

  private Set<Operation> wantedOf(Remotes remotes) {
    return remotes.locations().stream()
        .flatMap(location -> operations.on(location).stream())
        .collect(Collectors.toSet());
  }
}
