package dev.countersign.cp.store;

import static dev.countersign.cp.testing.Calls.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.routed.StoreTestbed;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The contract, and what only the local store has: files that versions share, and races. */
@ExtendWith(StoreTestbed.Shared.class)
class LocalVersionsIT extends OwnVersionsContract {
  private final StoreTestbed testbed;

  LocalVersionsIT(StoreTestbed testbed) {
    this.testbed = testbed;
  }

  @Override
  Store open() {
    return testbed.local();
  }

  @Test
  void aFileGoesWithTheLastVersionThatHasIt() {
    configure(Versioning::enabled);
    ObjectInfo first = put("o", "shared");
    await(store.update(first, first.attributes()));

    remove(first);
    assertThat(fileOf(first)).exists();
    remove(current("o"));
    assertThat(fileOf(first)).doesNotExist();
  }

  @Test
  void aNullVersionThatIsReplacedLosesItsFile() {
    configure(Versioning::suspended);
    ObjectInfo overwritten = put("o", "1");
    ObjectInfo deleted = put("o", "2");
    await(store.delete(name("o")));

    assertThat(List.of(fileOf(overwritten), fileOf(deleted))).noneMatch(Files::exists);
  }

  @Test
  void aScrubNamesEachVersionThatADamagedFileBelongsTo() throws IOException {
    configure(Versioning::enabled);
    ObjectInfo first = put("o", "shared");
    await(store.update(first, first.attributes()));
    ObjectInfo second = current("o");
    put("o", "whole");
    Files.writeString(fileOf(first), "SHARED");

    List<ScrubReport.Damage> damaged = new ArrayList<>();
    Optional<String> marker = Optional.of("");
    while (marker.isPresent()) {
      ScrubReport report = await(store.scrub(marker.get()));
      damaged.addAll(report.damaged());
      marker = report.next();
    }
    assertThat(damaged)
        .filteredOn(damage -> damage.name().containerName().equals(container))
        .extracting(ScrubReport.Damage::name, ScrubReport.Damage::versionId)
        .containsExactlyInAnyOrder(
            tuple(name("o"), first.versionId()), tuple(name("o"), second.versionId()));
  }

  @Test
  void writesAndDeletesThatRaceAreAllKept() {
    configure(Versioning::enabled);
    List<Uni<Void>> changes =
        IntStream.range(0, 24)
            .mapToObj(
                i ->
                    i % 3 == 0
                        ? store.delete(name("o")).replaceWithVoid()
                        : store.put(name("o"), upload("v" + i)).replaceWithVoid())
            .toList();
    await(Uni.join().all(changes).andFailFast());

    assertThat(history("o"))
        .hasSize(24)
        .filteredOn(text -> text.startsWith("v"))
        .hasSize(16)
        .doesNotHaveDuplicates();
  }

  @Test
  void ofAHoldAndARemovalThatRaceExactlyOneSucceeds() {
    lock(Optional.empty());
    for (int round = 0; round < 20; round++) {
      String id = put("o", "contested").versionId();
      Uni<Boolean> hold =
          versions
              .setLegalHold(name("o"), id, true)
              .replaceWith(true)
              .onFailure(NoSuchVersion.class)
              .recoverWithItem(false);
      Uni<Boolean> removal =
          versions
              .remove(name("o"), id, true)
              .map(Optional::isPresent)
              .onFailure(VersionLocked.class)
              .recoverWithItem(false);
      // A hold takes more round trips, so the removal waits for a varying number of its own.
      for (int delay = 0; delay < round % 5; delay++) {
        removal = versions.latest(name("o")).replaceWith(removal);
      }

      assertThat(await(Uni.join().all(hold, removal).andFailFast()))
          .containsExactlyInAnyOrder(true, false);
    }
  }

  private Path fileOf(ObjectInfo object) {
    String blob = object.handle().substring(0, object.handle().indexOf('/'));
    return testbed.folder.resolve("data/blobs").resolve(blob.substring(0, 2)).resolve(blob);
  }
}
