package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.client.Version;
import dev.countersign.client.Versions;
import dev.countersign.client.Visitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Visits each name's versions together, the newest first. */
record Histories(Versions versions) {
  /** Of an object, or of all that a folder or a container has held. */
  void visit(Location scope, Visitor<List<Version>> visitor) throws IOException {
    List<Version> history = new ArrayList<>();
    versions.list(
        scope,
        version -> {
          if (!Names.isFolder(scope) && !version.location().equals(scope)) {
            return;
          }
          if (!history.isEmpty() && !history.get(0).location().equals(version.location())) {
            visitor.visit(List.copyOf(history));
            history.clear();
          }
          history.add(version);
        });
    if (!history.isEmpty()) {
      visitor.visit(history);
    } else if (!scope.name().isEmpty()) {
      throw new Failure(
          ExitCode.NOT_FOUND,
          scope.path()
              + " has no versions"
              + (Names.isFolder(scope) ? "" : "; for a folder, end its name with a slash"));
    }
  }
}
