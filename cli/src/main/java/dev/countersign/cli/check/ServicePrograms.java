package dev.countersign.cli.check;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Finds the services' programs beside this command, in a release or in a built checkout. */
final class ServicePrograms {
  static final String HOME = "COUNTERSIGN_HOME";

  private ServicePrograms() {}

  /** A native command prefers the native service, and one on the JVM prefers the jar. */
  static List<String> command(Service service, Shell shell) {
    Path module =
        shell
            .variable(HOME)
            .map(shell::path)
            .orElseGet(ServicePrograms::home)
            .resolve(service.id());
    Path folder = Files.isDirectory(module.resolve("target")) ? module.resolve("target") : module;
    Path binary = folder.resolve("countersign-" + service.id()).toAbsolutePath();
    Path jar = folder.resolve("quarkus-app/quarkus-run.jar").toAbsolutePath();
    if (Files.isRegularFile(binary) && (isNative() || !Files.isRegularFile(jar))) {
      return List.of(binary.toString());
    }
    if (!Files.isRegularFile(jar)) {
      throw new Failure(
          ExitCode.LOCAL,
          "the %s's program is not in %s; set %s to the folder of a release or a built checkout"
              .formatted(service, folder, HOME));
    }
    return List.of(
        java(shell), "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-jar", jar.toString());
  }

  /** This program lies in HOME/cli, or in HOME/cli/target. */
  private static Path home() {
    String self =
        isNative()
            ? ProcessHandle.current().info().command().orElse("")
            : System.getProperty("java.class.path", "");
    Path folder = Path.of(self).toAbsolutePath().resolve("..").normalize();
    return folder.resolve(folder.endsWith("target") ? "../.." : "..").normalize();
  }

  private static String java(Shell shell) {
    Optional<String> home =
        isNative() ? shell.variable("JAVA_HOME") : Optional.of(System.getProperty("java.home"));
    return home.map(folder -> Path.of(folder, "bin", "java").toString()).orElse("java");
  }

  private static boolean isNative() {
    return System.getProperty("org.graalvm.nativeimage.imagecode") != null;
  }
}
