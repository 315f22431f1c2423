package dev.countersign.cli.storage;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.client.Version;
import dev.countersign.client.Versions;
import dev.countersign.protocol.Times;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Bring back a deleted object, or an earlier version, in a versioned container.",
      "It adds a copy as the newest version, and deletes nothing."
    })
public final class Restore extends BatchCommand {
  @Parameters(paramLabel = "REMOTE", description = "An object, or with -r a folder or a container.")
  String remote;

  @Option(names = "--version-id", paramLabel = "ID", description = "Bring back this version.")
  @Nullable String id;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Bring back what was there then: a time, or as in 2h, how long ago.")
  @Nullable String at;

  public Restore(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    if (id != null && (recursive || at != null)) {
      throw Failure.usage("--version-id names a version of one object, so it takes no -r or --at");
    }
    Location given = invocation.location(remote);
    Location scope = recursive ? Names.asFolder(given) : requireObject(given);
    Optional<Instant> time = Optional.ofNullable(at).map(it -> Times.parsePast(it, Instant.now()));
    Versions versions = invocation.storageClient(scope.cp()).versions();
    return report("Restored", run(batch -> addAll(batch, versions, scope, time)));
  }

  /**
   * The version to bring back, of a history that starts with the newest. With no time, that is the
   * last one of a name that has been deleted. A time stands for its whole second, as listings show.
   */
  static Optional<Version> choose(List<Version> history, Optional<Instant> time) {
    return history.stream()
        .filter(
            version ->
                time.map(then -> !version.modified().truncatedTo(ChronoUnit.SECONDS).isAfter(then))
                    .orElse(!version.isDeleteMarker()))
        .findFirst()
        .filter(version -> !version.isDeleteMarker() && !version.isLatest());
  }

  private void addAll(Batch batch, Versions versions, Location scope, Optional<Instant> time)
      throws IOException {
    if (id != null) {
      add(batch, versions, scope, id);
      return;
    }
    new Histories(versions)
        .visit(
            scope,
            history -> {
              Optional<Version> chosen = choose(history, time);
              if (chosen.isPresent()) {
                add(batch, versions, chosen.get().location(), chosen.get().id());
              } else if (!recursive) {
                output.note(
                    time.isPresent()
                        ? "At that time it was as it is now, or did not exist."
                        : "It is not deleted. For an earlier version, add --at or --version-id.");
              }
            });
  }

  private static void add(Batch batch, Versions versions, Location object, String id)
      throws IOException {
    batch.add(
        object.path(),
        0,
        progress -> {
          versions.restore(object, id);
          return 0;
        });
  }
}
