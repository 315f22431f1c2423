package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.context;

import dev.countersign.cp.name.Name;
import dev.countersign.service.http.Query;

/** Swift requests with no server and no caller. */
final class SwiftFixtures {
  private SwiftFixtures() {}

  /** {@code line} is a method and a name, as in {@code GET a/c?limit=1}. */
  static SwiftRequest request(String line, String... headers) {
    String[] parts = (line + "?").split("[ ?]", -1);
    return new SwiftRequest(
        context(parts[0], headers), Name.parse(parts[1]), Query.parse(parts[2]), null);
  }
}
