package dev.countersign.cli.migrate;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Where things go in a migration.
 *
 * @param containers each source container's name at the destination
 */
record Route(Location source, Location destination, Map<String, String> containers) {
  private static final String SEGMENTS = "_segments";

  static Route plan(Storage storage, Location source, Location destination) throws IOException {
    if (!source.name().isEmpty()
        || !destination.name().isEmpty()
        || source.container().isEmpty() != destination.container().isEmpty()) {
      throw Failure.usage("name two accounts, or two containers");
    }
    if (source.equals(destination)) {
      throw Failure.usage("the source and the destination are the same");
    }
    Map<String, String> containers = new TreeMap<>();
    storage.list(
        Location.of(source.cp(), source.account()),
        false,
        entry -> {
          String name = entry.name();
          if (source.container().isEmpty()) {
            containers.put(name, name);
          } else if (name.equals(source.container())
              || name.equals(source.container() + SEGMENTS)) {
            containers.put(
                name, destination.container() + name.substring(source.container().length()));
          }
        });
    if (!source.container().isEmpty() && !containers.containsKey(source.container())) {
      throw new Failure(ExitCode.NOT_FOUND, "there is no container " + source.path());
    }
    return new Route(source, destination, containers);
  }

  boolean isWholeAccount() {
    return source.container().isEmpty();
  }

  List<Location> sourceContainers() {
    return containers.keySet().stream()
        .map(name -> new Location(source.cp(), source.account(), name, ""))
        .toList();
  }

  Location target(Location from) {
    return new Location(
        destination.cp(), destination.account(), rename(from.container()), from.name());
  }

  /** For {@code container/name} in a manifest, with or without a slash before it. */
  String renamePath(String path) {
    int start = path.startsWith("/") ? 1 : 0;
    int end = path.indexOf('/', start);
    return end < 0
        ? path
        : path.substring(0, start) + rename(path.substring(start, end)) + path.substring(end);
  }

  private String rename(String container) {
    return containers.getOrDefault(container, container);
  }
}
