package dev.countersign.cli.storage;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Delete objects, or empty containers.",
      "With -r, a folder or a container with all that it holds. ACCOUNT/CONTAINER/ with its slash is emptied and stays. Guards stay too."
    })
public final class Rm extends BatchCommand {
  @Parameters(arity = "1..*", paramLabel = "REMOTE", description = "What to delete, all at one CP.")
  List<String> remotes;

  public Rm(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    List<Location> targets = new ArrayList<>();
    List<Location> containers = new ArrayList<>();
    for (String remote : remotes) {
      Location target = invocation.location(remote);
      targets.add(target);
      if (target.container().isEmpty() || !target.cp().equals(targets.get(0).cp())) {
        throw Failure.usage("name containers or what is in them, all at one CP");
      }
      if (target.name().isEmpty() && !(recursive && remote.endsWith("/"))) {
        containers.add(target);
      }
    }
    Storage storage = storageAt(targets.get(0));
    Batch.Summary summary =
        run(
            batch -> {
              for (Location target : targets) {
                boolean walked =
                    walk(storage, target, (entry, name) -> add(batch, storage, entry.location()));
                if (!walked && !target.name().isEmpty()) {
                  add(batch, storage, target);
                }
              }
            });
    if (summary.code() == ExitCode.DONE) {
      for (Location container : containers) {
        storage.delete(container);
        output.note("Deleted the container " + container.path() + ".");
      }
    }
    return report("Deleted", summary);
  }

  private static void add(Batch batch, Storage storage, Location object) throws IOException {
    batch.add(
        object.path(),
        0,
        progress ->
            new Lookups(storage)
                .onObject(
                    object,
                    () -> {
                      storage.delete(object);
                      return 0L;
                    }));
  }
}
