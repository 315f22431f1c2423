package dev.countersign.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.QuickJvm;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Follows each tool's section of the guide, and then gives the tool the harder work that stands in
 * {@code resources/s3-tools}. Each of those scripts ends by checking what came back.
 */
@FullSuite
class S3ToolsIT {
  private static final Path SCRIPTS = Testbed.home().resolve("it/src/test/resources/s3-tools");
  private static final String HARDER = "echo harder work\n";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({
    "AWS CLI, aws, conda-forge",
    "boto3, python3, conda-forge",
    "boto3, python3, Debian",
    "s5cmd, s5cmd, conda-forge",
    "rclone, rclone, conda-forge",
    "rclone, rclone, Debian",
    "s3cmd, s3cmd, conda-forge",
    "s3cmd, s3cmd, Debian",
    "restic, restic, conda-forge",
    "restic, restic, Debian",
    "OpenTofu, tofu, conda-forge"
  })
  void aToolDoesItsWorkAndCallsNobodyElse(String section, String program, String source)
      throws IOException {
    String folder = source.equals("Debian") ? "/usr/bin" : Needs.variable("CONDA_PROGRAMS");
    Needs.program(folder + "/" + program);
    Guide guide = Guide.at("docs/guides/use-s3-tools.md").with("demo/", account.name() + "/");
    Guide.Step step = guide.from(section).steps().get(0);
    String script =
        guide.from("Get a key").steps().get(0).commands()
            + step.commands()
            + HARDER
            + Files.readString(SCRIPTS.resolve("tree.sh"))
            + Files.readString(SCRIPTS.resolve(program + ".sh"));
    standInForTheStack();

    try (ServerSocketChannel elsewhere = ServerSocketChannel.open()) {
      elsewhere
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
          .configureBlocking(false);
      String printed = Finished.run(shell(script, folder, elsewhere), "").succeeded();

      assertThat(printed).contains(step.shown().orElseThrow() + "harder work\n");
      assertThat(elsewhere.accept()).as("a call to another host than the CP").isNull();
    }
  }

  private void standInForTheStack() throws IOException {
    Files.writeString(
        Files.createDirectory(home.resolve(".countersign")).resolve("env"),
        "export COUNTERSIGN_CP='%s' COUNTERSIGN_CA='%s' ST_AUTH='%s/auth/v1.0' ST_USER='%s' ST_KEY='%s'"
            .formatted(
                cp.url(), Testbed.ca(), cp.url(), account.owner().login(), account.owner().key()));
    List<String> command = Testbed.programs().cli(QuickJvm.COMMAND);
    Path launcher = home.resolve("countersign");
    Files.writeString(
        launcher, "#!/bin/sh\nexec '%s' \"$@\"".formatted(String.join("' '", command)));
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
  }

  /** Whatever a tool would send to another host, or to a metadata service, goes to the socket. */
  private ProcessBuilder shell(String script, String tools, ServerSocketChannel elsewhere) {
    String trap = "http://" + Ports.HOST + ":" + elsewhere.socket().getLocalPort();
    ProcessBuilder shell = new ProcessBuilder("sh", "-ec", script).directory(home.toFile());
    shell.environment().clear();
    shell
        .environment()
        .putAll(
            Map.of(
                "HOME",
                home.toString(),
                "PATH",
                tools + ":/usr/bin:/bin",
                "LC_ALL",
                "C.UTF-8",
                "CHECKPOINT_DISABLE",
                "1",
                "AWS_EC2_METADATA_SERVICE_ENDPOINT",
                trap,
                "http_proxy",
                trap,
                "https_proxy",
                trap,
                "no_proxy",
                Ports.HOST));
    return shell;
  }
}
