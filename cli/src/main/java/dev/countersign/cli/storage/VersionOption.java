package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Reads the version that {@code --version-id} names, or else the current one. */
final class VersionOption {
  @Option(
      names = "--version-id",
      paramLabel = "ID",
      description = "Take this version of the object. See 'versions ls'.")
  @Nullable String id;

  void refuseIf(boolean recursive) {
    if (id != null && recursive) {
      throw Failure.usage("--version-id names a version of one object, so it takes no -r");
    }
  }

  long get(CountersignClient client, Location object, Path file, Progress progress)
      throws IOException {
    return id == null
        ? client.storage().get(object, file, progress)
        : client.versions().get(object, id, file, progress);
  }

  long get(CountersignClient client, Location object, OutputStream target, Progress progress)
      throws IOException {
    return id == null
        ? client.storage().get(object, target, progress)
        : client.versions().get(object, id, target, progress);
  }

  void copy(CountersignClient client, Location source, Location destination) throws IOException {
    if (id == null) {
      client.storage().copy(source, destination);
    } else {
      client.versions().copy(source, id, destination);
    }
  }
}
