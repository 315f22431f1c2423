package dev.countersign.cli.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TargetFolderTest {
  private Path root;
  private Path outside;

  @BeforeEach
  void makeFolders(@TempDir Path parent) throws IOException {
    root = Files.createDirectory(parent.resolve("root"));
    outside = Files.createDirectory(parent.resolve("outside"));
  }

  @Test
  void makesTheFoldersOnTheWay() throws IOException {
    assertThat(new TargetFolder(root.resolve("new")).file("a b/..c/d..."))
        .isEqualTo(root.resolve("new/a b/..c/d..."));
    assertThat(root.resolve("new/a b/..c")).isDirectory();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "..",
        "../x",
        "a/../../x",
        "a/../b",
        "/x",
        "a//b",
        "./x",
        "a/.",
        "a/",
        "",
        "a\u001b[2J",
        "a\nb"
      })
  void refusesANameThatIsNoPlainPath(String name) {
    assertThatThrownBy(() -> new TargetFolder(root).file(name))
        .hasMessageContaining("cannot be a path");
    assertThat(root).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"link", "link/x", "link/deeper/x", "dangling", "dangling/x"})
  void followsNoLinkInTheFolder(String name) throws IOException {
    Files.createSymbolicLink(root.resolve("link"), outside);
    Files.createSymbolicLink(root.resolve("dangling"), outside.resolve("missing"));
    assertThatThrownBy(() -> new TargetFolder(root).file(name))
        .hasMessageContaining("symbolic link");
    assertThat(outside).isEmptyDirectory();
  }

  @Test
  void theFolderItselfMayBeALink() throws IOException {
    new TargetFolder(Files.createSymbolicLink(root.resolve("link"), outside)).folder("a/");
    assertThat(outside.resolve("a")).isDirectory();
  }
}
