package dev.countersign.it.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The launcher's own decisions, with stand-ins for Java and Maven that say how they were called.
 */
@FullSuite
class LauncherIT {
  private static final String BUILD = "mkdir -p cli/target; touch cli/target/countersign-cli.jar";

  @TempDir Path parent;
  private Checkout checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = Checkout.in(parent);
    java("17.0.2");
    tool("javac", "");
    maven("3.9.9", BUILD);
  }

  @Test
  void buildsOnceWithProgressOnStandardErrorAlone() {
    Finished first = run("./countersign ls 'two words' ''");
    Finished second = run("./countersign ls 'two words' ''");

    assertThat(first.succeeded())
        .endsWith("countersign-cli.jar|ls|two words||")
        .isEqualTo(second.out());
    assertThat(first.err()).contains("Building");
    assertThat(second.err()).isEmpty();
  }

  @Test
  void rebuildsOnlyForSourcesThatTheCommandUses() throws IOException {
    run("./countersign ls").succeeded();
    Path jar = checkout.root().resolve("cli/target/countersign-cli.jar");
    Files.setLastModifiedTime(jar, FileTime.from(Instant.now().minusSeconds(60)));

    PrivateFiles.write(checkout.root().resolve("cp/src/main/New.java"), "");
    PrivateFiles.write(checkout.root().resolve("cli/src/test/New.java"), "");
    assertThat(run("./countersign ls").err()).isEmpty();

    PrivateFiles.write(checkout.root().resolve("lib/protocol/src/main/New.java"), "");
    assertThat(run("./countersign ls").err()).contains("Building");
  }

  @Test
  void worksFromAnotherFolderThroughLinksAndKeepsThatFolder() throws IOException {
    Path elsewhere = PrivateFiles.folder(parent.resolve("else where")).toRealPath();
    Files.createSymbolicLink(parent.resolve("hop"), checkout.launcher());
    Files.createSymbolicLink(elsewhere.resolve("cs"), Path.of("../hop"));

    assertThat(run("cd '../else where'; ./cs ls").succeeded())
        .startsWith(elsewhere + "|")
        .contains(checkout.root().toRealPath() + "/cli/target/countersign-cli.jar");
  }

  @Test
  void aFailedBuildIsShownAndWhatItLeftIsNotTrusted() throws IOException {
    maven("3.9.9", BUILD + "; echo '[ERROR] no such class'; exit 1");

    assertRefused(run("./countersign ls"), "[ERROR] no such class");
    assertRefused(run("./countersign ls"), "the build failed");
  }

  @ParameterizedTest
  @CsvSource({"1.8.0_402, 8", "11.0.22, 11"})
  void anOldJavaIsNamed(String version, String major) throws IOException {
    java(version);

    assertRefused(run("./countersign up"), "needs Java 17 or newer", "java is " + major);
  }

  @Test
  void aMissingJavaOrCompilerIsNamed() throws IOException {
    Files.delete(parent.resolve("bin/javac"));

    assertRefused(run("./countersign up"), "building needs a JDK");
    assertRefused(run("JAVA_HOME=/nowhere ./countersign up"), "cannot find /nowhere/bin/java");
  }

  @Test
  void anOldMavenIsNamed() throws IOException {
    maven("3.6.3", BUILD);

    assertRefused(run("./countersign up"), "needs Maven 3.8 or newer, but mvn is 3.6.3");
  }

  private Finished run(String script) {
    return checkout.run(
        "export JAVA_HOME=\"$1\" PATH=\"$1/bin:$PATH\"; " + script, parent.toString());
  }

  private void java(String version) throws IOException {
    tool(
        "java",
        "if [ \"$1\" = -version ]; then echo 'openjdk version \""
            + version
            + "\"' >&2;"
            + " else printf '%s|' \"$(pwd -P)\" \"$@\"; fi");
  }

  private void maven(String version, String build) throws IOException {
    tool("mvn", "echo 'Apache Maven " + version + "'; [ \"$2\" = -v ] && exit; " + build);
  }

  private void tool(String name, String script) throws IOException {
    Path file = parent.resolve("bin").resolve(name);
    PrivateFiles.write(file, "#!/bin/sh\n" + script + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  private static void assertRefused(Finished run, String... words) {
    assertThat(run.err()).contains(words);
    assertThat(run.out()).isEmpty();
    assertThat(run.code()).isEqualTo(1);
  }
}
