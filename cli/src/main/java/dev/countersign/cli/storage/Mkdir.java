package dev.countersign.cli.storage;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.protocol.Json;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Make a container.",
      "Folders need no making: they are the parts of names before a slash."
    })
public final class Mkdir extends Task {
  @Parameters(
      paramLabel = "ACCOUNT/CONTAINER",
      description = "The container, which may exist already.")
  String remote;

  public Mkdir(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Location container = invocation.location(remote);
    if (!container.name().isEmpty()) {
      throw Failure.usage(
          "folders need no making: put an object under " + Names.asFolder(container).path());
    }
    boolean created = invocation.storageClient(container.cp()).storage().makeContainer(container);
    output.done(
        Json.object().put("url", container.toString()).put("created", created),
        (created ? "Made the container %s." : "The container %s exists already.")
            .formatted(container.path()));
  }
}
