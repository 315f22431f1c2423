package dev.countersign.it.release;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Where a release's saved databases and data folder lie, and how the services that wrote them were
 * set up.
 */
record SavedRelease(Path folder) {
  static final Path ALL = Testbed.home().resolve("it/src/test/releases");
  static final String ACP_URL = "https://acp.example";
  static final String PASSWORD = "a password for the fixture";

  Path dump(String service) {
    return folder.resolve(service + ".sql");
  }

  Path data() {
    return folder.resolve("data");
  }

  Path buckets() {
    return folder.resolve("buckets");
  }

  /** Guards hold the ACP's key. It is made for the fixture, and protects nothing. */
  Path acpKey() {
    return folder.resolve("acp-test-key.pem");
  }

  /** Secrets that the fixture's databases hold only as hashes, or that the services made up. */
  Path facts() {
    return folder.resolve("facts.json");
  }

  static Acp acpAtItsUrl() {
    Acp acp = Acp.create();
    return acp.with("COUNTERSIGN_URL", ACP_URL + "," + acp.url())
        .with("COUNTERSIGN_ADMIN_PASSWORD", PASSWORD);
  }

  static void copyFiles(Path from, Path to) throws IOException {
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path file :
          paths.filter(Files::isRegularFile).filter(path -> !path.endsWith("lock")).toList()) {
        Path copy = to.resolve(from.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
  }
}
