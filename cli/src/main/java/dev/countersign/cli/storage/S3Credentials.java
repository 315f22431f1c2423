package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.Cp;
import dev.countersign.client.Location;
import java.io.IOException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print S3 credentials for a REMOTE, as AWS's tools expect them from a credential_process.",
      "The endpoint is the CP's URL, or that followed by /s3/ACCOUNT."
    })
public final class S3Credentials extends Task {
  @Parameters(
      arity = "0..1",
      paramLabel = "REMOTE",
      description = "The data that they are for. The default is the owner's account.")
  @Nullable String remote;

  @Mixin final Operations operations = new Operations();

  @Option(names = "--env", description = "Print shell exports instead.")
  boolean exports;

  public S3Credentials(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Location location = remote == null ? invocation.ownAccount() : invocation.location(remote);
    Cp cp = invocation.storageClient(location.cp()).cp(location.cp());
    JsonNode credentials =
        cp.s3Credentials(cp.authorize(location, operations.on(location)), location.account());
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
  }
}
