package dev.countersign.cli.storage;

import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import java.io.IOException;
import picocli.CommandLine.Option;

/** How {@code put}, {@code cp} and {@code mv} read a destination that has no slash at its end. */
final class Destination {
  @Option(
      names = {"-T", "--no-target-directory"},
      description = "Take the destination for an object's name, even if a folder has that name.")
  boolean literal;

  Location resolve(Storage storage, Location given) throws IOException {
    return literal ? given : new Lookups(storage).resolve(given);
  }
}
