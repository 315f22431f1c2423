package dev.countersign.stack.up;

import dev.countersign.stack.service.Installation;
import dev.countersign.stack.service.Service;
import java.nio.file.Path;
import java.util.Optional;

/** What {@code countersign up} was asked for. The folder's path is absolute. */
record Options(
    Path dir,
    int cpPort,
    int acpPort,
    boolean http,
    boolean demo,
    Optional<String> store,
    Installation programs) {
  int port(Service service) {
    return service == Service.CP ? cpPort : acpPort;
  }
}
