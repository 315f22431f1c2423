package dev.countersign.stack.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SupervisorTest {
  private static final Launch SLEEPER = script("exec sleep 60");

  @TempDir Path folder;

  @Test
  void stopsWhatAnEarlierSupervisorLeftRunning() throws IOException {
    try (Supervisor crashed = new Supervisor(folder)) {
      Child leftover = crashed.start(SLEEPER);

      new Supervisor(folder).close();

      assertThat(leftover.exit()).succeedsWithin(Duration.ofSeconds(10));
    }
  }

  @Test
  void sparesAProcessThatOnlyHasTheRecordedId() throws IOException {
    try (Supervisor other = new Supervisor(PrivateFiles.folder(folder.resolve("other")))) {
      Child bystander = other.start(SLEEPER);
      PrivateFiles.write(folder.resolve("run/old.pid"), bystander.pid() + " 1700000000000 TERM\n");
      PrivateFiles.write(folder.resolve("run/damaged.pid"), "" + bystander.pid());

      new Supervisor(folder).close();

      assertThat(bystander.isAlive()).isTrue();
      assertThat(folder.resolve("run")).isEmptyDirectory();
    }
  }

  @Test
  void startsNothingOnceClosed() throws IOException {
    Supervisor supervisor = new Supervisor(folder);
    Child child = supervisor.start(SLEEPER);

    supervisor.close();

    assertThat(child.isAlive()).isFalse();
    assertThatThrownBy(() -> supervisor.start(SLEEPER)).hasMessageContaining("stopping");
  }

  @Test
  void quotesTheComplaintOfThisRunAndNoEarlierOne() throws IOException {
    try (Supervisor supervisor = new Supervisor(folder)) {
      Child first = supervisor.start(script("echo 'FATAL: no space'; exit 3"));
      assertThatThrownBy(() -> first.awaitReady(() -> false))
          .hasMessageContaining("child exited with code 3 (FATAL: no space); see ");

      assertThat(supervisor.start(script("exit 4")).ended()).hasMessageContaining("code 4; see ");
    }
  }

  private static Launch script(String script) {
    return new Launch("child", List.of("sh", "-c", script), Map.of(), StopSignal.TERM);
  }
}
