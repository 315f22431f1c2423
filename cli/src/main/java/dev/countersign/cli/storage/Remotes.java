package dev.countersign.cli.storage;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Cp;
import dev.countersign.client.Location;
import dev.countersign.client.Narrowing;
import dev.countersign.client.Pass;
import dev.countersign.protocol.Operation;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The names for which S3 credentials or an access key are wanted. All lie at one CP. */
record Remotes(List<Location> locations) {
  /** With no names, it is the owner's account. */
  static Remotes of(Invocation invocation, List<String> names) throws IOException {
    List<Location> locations = new ArrayList<>();
    for (String name : names) {
      locations.add(invocation.location(name));
    }
    if (locations.stream().map(Location::cp).distinct().count() > 1) {
      throw Failure.usage("credentials are for one CP, but these names lie at several");
    }
    return new Remotes(names.isEmpty() ? List.of(invocation.ownAccount()) : locations);
  }

  URI cp() {
    return locations.get(0).cp();
  }

  /** What the CP's own URL will stand for as an endpoint. */
  String account() {
    return locations.get(0).account();
  }

  /** Adds a folder's missing slash, without which a narrowing would cover one object. */
  Remotes resolved(Lookups lookups) throws IOException {
    List<Location> resolved = new ArrayList<>();
    for (Location location : locations) {
      resolved.add(lookups.resolve(location));
    }
    return new Remotes(resolved);
  }

  Pass authorize(Cp cp, Operations operations) throws IOException {
    Map<Location, Set<Operation>> needs = new LinkedHashMap<>();
    locations.forEach(location -> needs.put(location, operations.on(location)));
    Pass pass = cp.authorize(needs);
    if (pass.token().isEmpty()) {
      throw Failure.usage("this is public, so an S3 client reaches it with unsigned requests");
    }
    return pass;
  }

  /** A narrowing has one path, so for several names it is the narrowest that holds them all. */
  Narrowing narrowing(Set<Operation> operations) {
    return Narrowing.to(locations.stream().reduce(Remotes::around).orElseThrow(), operations);
  }

  /** Such as "read, list in the folder a/c/f/". */
  static String inWords(Narrowing only) {
    String operations =
        only.operations().equals(Narrowing.NONE.operations())
            ? "any operation"
            : only.operations().stream()
                .sorted()
                .map(Operation::wireName)
                .collect(Collectors.joining(", "));
    return operations
        + only.path()
            .map(path -> (Names.isFolder(path) ? " in " : " on the single object ") + path.path())
            .orElse("");
  }

  private static Location around(Location one, Location other) {
    if (!one.account().equals(other.account())) {
      throw Failure.usage("names in several accounts cannot be narrowed to one path");
    }
    if (!one.container().equals(other.container())) {
      return Location.of(one.cp(), one.account());
    }
    String name = one.name();
    while (!one.equals(other) && !(isFolderName(name) && other.name().startsWith(name))) {
      name = name.substring(0, name.lastIndexOf('/', name.length() - 2) + 1);
    }
    return one.withName(name);
  }

  private static boolean isFolderName(String name) {
    return name.isEmpty() || name.endsWith("/");
  }
}
