package dev.countersign.it.support;

import dev.countersign.stack.host.Programs;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/**
 * What a test of the {@link FullSuite} needs from outside. Where that is missing the test is
 * skipped, but with CI=true it fails.
 */
public final class Needs {
  private Needs() {}

  /** The program's path: found on the PATH, unless the name is absolute. */
  public static String program(String name) {
    Optional<Path> program = Programs.find(name);
    that(program.isPresent(), "the program " + name + " is not installed");
    return program.orElseThrow().toString();
  }

  /** The value of an environment variable, such as the address of a peer. */
  public static String variable(String name) {
    String value = System.getenv().getOrDefault(name, "");
    that(!value.isEmpty(), "the variable " + name + " is not set");
    return value;
  }

  public static void that(boolean met, String reasonIfNot) {
    Layers.requireFullSuite();
    if (!met && "true".equals(System.getenv("CI"))) {
      throw new AssertionError(reasonIfNot + ", and CI=true allows no skipping");
    }
    Assumptions.assumeTrue(met, reasonIfNot);
  }
}
