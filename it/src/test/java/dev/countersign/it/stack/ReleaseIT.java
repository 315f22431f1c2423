package dev.countersign.it.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@FullSuite
class ReleaseIT {
  @TempDir Path folder;

  @Test
  void theArchiveRunsTheDemoFromAnotherFolderWithNoMaven() throws IOException {
    String version =
        Files.readString(
                Testbed.home().resolve("cli/target/classes/dev/countersign/cli/version.txt"))
            .strip();
    Path archive = Testbed.home().resolve("dist/target/countersign-" + version + ".tar.gz");
    Finished.run("tar", "-xzf", archive.toString(), "-C", folder.toString()).succeeded();
    Checkout elsewhere = new Checkout(Files.createDirectory(folder.resolve("some where")));
    Files.createSymbolicLink(
        elsewhere.launcher(), folder.resolve("countersign-" + version + "/countersign"));
    List<String> flags =
        List.of("--demo", "--cp-port", "" + Ports.free(), "--acp-port", "" + Ports.free());

    try (RunningStack stack = new RunningStack(elsewhere, flags).ready()) {
      assertThat(stack.output()).contains("Allowed: alice reads", "Refused");
      assertThat(stack.family())
          .allSatisfy(
              process ->
                  assertThat(process.info().commandLine().orElse(""))
                      .doesNotContain(Testbed.home() + "/"));
      assertThat(
              elsewhere
                  .run(
                      """
          . .countersign/env
          ./countersign login --user alice < .countersign/demo/alice.password
          ./countersign get demo/reports/q3.csv -""")
                  .succeeded())
          .startsWith("region,revenue");
      assertThat(elsewhere.run(". .countersign/env; ./countersign check --user alice").succeeded())
          .contains("ok    user alice: a local user in the groups")
          .containsPattern("(?s)ok    database.*ok    database: PostgreSQL")
          .doesNotContain("has no effect");
    }
    assertThat(elsewhere.run("./countersign check").err()).contains("no local stack runs");
    assertThat(folder.resolve("countersign-" + version))
        .isDirectoryNotContaining("glob:**/{pom.xml,target}");
  }
}
