package dev.countersign.stack.service;

import dev.countersign.stack.host.Programs;
import dev.countersign.stack.host.StackException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where the built programs lie: in a checkout's {@code target} folders, or in a release. */
public record Installation(Path home, boolean isNative) {
  private static final String HEAP = "-Xmx256m";

  /** On so small a heap its pauses are short, and it takes less time and memory than G1. */
  private static final String COLLECTOR = "-XX:+UseSerialGC";

  /** The command that runs a service. Of the further options, a native one gets the properties. */
  List<String> command(Service service, List<String> moreJvmOptions) {
    if (isNative) {
      return Programs.concat(
          List.of(binary(service.id()), HEAP),
          moreJvmOptions.stream().filter(option -> option.startsWith("-D")).toList());
    }
    List<String> options =
        Programs.concat(List.of(HEAP, COLLECTOR, "-XX:+ExitOnOutOfMemoryError"), moreJvmOptions);
    return java(options, product(service.id(), "quarkus-app/quarkus-run.jar"));
  }

  public List<String> cli(List<String> jvmOptions) {
    return isNative
        ? List.of(binary("cli"))
        : java(jvmOptions, product("cli", "countersign-cli.jar"));
  }

  private String binary(String module) {
    return product(module, "countersign-" + module);
  }

  private String product(String module, String name) {
    Path target = home.resolve(module).resolve("target");
    Path file = (Files.isDirectory(target) ? target : home.resolve(module)).resolve(name);
    if (!Files.isRegularFile(file)) {
      throw new StackException(
          file + " is missing; build it with: mvn package" + (isNative ? " -Dnative" : ""));
    }
    return file.toString();
  }

  private static List<String> java(List<String> options, String jar) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return Programs.concat(Programs.concat(List.of(java), options), List.of("-jar", jar));
  }
}
