package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** How a program ended, and what it printed. */
public record Finished(int code, String out, String err) {
  /** Runs a program to its end, with this text as its standard input. */
  public static Finished run(ProcessBuilder program, String input) {
    return Testbed.unchecked(
        () -> {
          Path folder = Files.createTempDirectory("countersign-run");
          Path out = folder.resolve("out");
          Path err = folder.resolve("err");
          Process process =
              program
                  .redirectInput(Files.writeString(folder.resolve("in"), input).toFile())
                  .redirectOutput(out.toFile())
                  .redirectError(err.toFile())
                  .start();
          try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES))
                .as("%s ends", program.command())
                .isTrue();
            return new Finished(process.exitValue(), text(out), text(err));
          } finally {
            process.destroyForcibly();
            PrivateFiles.deleteTree(folder);
          }
        });
  }

  public static Finished run(String... command) {
    return run(new ProcessBuilder(command), "");
  }

  /** Standard output, once it is clear that the program exited with 0. */
  public String succeeded() {
    assertThat(code).as("exit code after:%n%s%s", out, err).isZero();
    return out;
  }

  private static String text(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }
}
