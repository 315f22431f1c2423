package dev.countersign.cli.storage;

import dev.countersign.client.Location;
import dev.countersign.protocol.Operation;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says what a token must be good for. */
final class Operations {
  @Option(
      names = "--for",
      split = ",",
      paramLabel = "OPERATION",
      description =
          "Any of read, list, write, delete and manage. The default is read for an object, list for an account, and both otherwise.")
  @Nullable List<String> named;

  /** Those that were named, and otherwise all. */
  Set<Operation> namedOrAll() {
    return named == null ? EnumSet.allOf(Operation.class) : parsed(named);
  }

  Set<Operation> on(Location location) {
    if (named != null) {
      return parsed(named);
    }
    if (location.container().isEmpty()) {
      return EnumSet.of(Operation.LIST);
    }
    return Names.isFolder(location)
        ? EnumSet.of(Operation.READ, Operation.LIST)
        : EnumSet.of(Operation.READ);
  }

  private static Set<Operation> parsed(List<String> names) {
    return names.stream()
        .map(Operation::fromWireName)
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
