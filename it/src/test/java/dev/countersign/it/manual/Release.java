package dev.countersign.it.manual;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The release archive that the build has made. */
final class Release {
  private Release() {}

  /** Returns the folder that holds the launcher. */
  static Path unpackInto(Path folder) throws IOException {
    Path home = Testbed.home();
    String version =
        Files.readString(home.resolve("cli/target/classes/dev/countersign/cli/version.txt"));
    String name = "countersign-" + version.strip();
    Path archive = home.resolve("dist/target/" + name + ".tar.gz");
    Finished.run("tar", "-xzf", archive.toString(), "-C", folder.toString()).succeeded();
    return folder.resolve(name);
  }
}
