package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A look into a CP's data folder. */
record DataFolder(Cp cp) {
  Path root() {
    return Path.of(cp.setting("COUNTERSIGN_DATA_DIR"));
  }

  Path file(String blob) {
    return root().resolve("blobs").resolve(blob.substring(0, 2)).resolve(blob);
  }

  /** The file of the one object that has this name, in whichever container. */
  Path fileOf(String object) {
    List<String> blobs = cp.database().run("select blob from objects where name = ?", object);
    assertThat(blobs).hasSize(1);
    return file(blobs.get(0));
  }

  void awaitCommit(String object, String text) {
    await().untilAsserted(() -> assertThat(fileOf(object)).hasContent(text));
  }

  /** A file such as a crash leaves between the sync and the commit. */
  Path plantOrphan() {
    return Testbed.unchecked(() -> Files.writeString(file(UUID.randomUUID().toString()), "orphan"));
  }

  /** Versions may share a blob, and one that was joined from parts is a folder. */
  void assertOneFileForEachObject() {
    assertThat(namesIn("incoming", 1)).isEmpty();
    assertThat(namesIn("blobs", 2))
        .containsExactlyInAnyOrderElementsOf(
            cp.database().run("select distinct blob from all_versions where blob is not null"));
  }

  private List<String> namesIn(String folder, int depth) {
    Path top = root().resolve(folder);
    return Testbed.unchecked(
        () -> {
          try (Stream<Path> tree = Files.walk(top, depth)) {
            return tree.filter(path -> path.getNameCount() == top.getNameCount() + depth)
                .map(file -> file.getFileName().toString())
                .toList();
          }
        });
  }
}
