package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.VersioningConflict;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.Guard;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class VersionsTest extends VersionsFixture {
  private final Removals removals = beans.get(Removals.class);

  @Test
  void aRestoreMakesANewVersionWithTheOldContentAndMetadata() {
    ObjectInfo first = given("a/c/o", "one", typed("text/one"));
    given("a/c/o", "two");
    await(delete("a/c/o"));
    List<String> before = history("a/c/o");

    ObjectInfo restored = await(restore(owner, first));

    assertThat(storedText("a/c/o")).isEqualTo("one");
    assertThat(restored.attributes()).isEqualTo(first.attributes());
    assertThat(history("a/c/o")).hasSize(4).startsWith(restored.versionId()).containsAll(before);
  }

  @Test
  void aRestoreDropsTheExpiry() {
    Optional<Instant> soon = Optional.of(clock.instant().plusSeconds(60));
    AttributeChanges changes =
        new AttributeChanges(Optional.empty(), Map.of(), soon, Optional.empty());
    ObjectInfo expiring = given("a/c/o", "one", changes.forNew(name("a/c/o")));
    assertThat(await(restore(owner, expiring)).attributes().expiresAt()).isEmpty();
  }

  @Test
  void aDeleteMarkerCanBeNeitherReadNorRestored() {
    given("a/c/o", "one");
    await(delete("a/c/o"));
    Permit permit = permit(owner, READ, "a/c/o");
    Version marker =
        await(versions.markerAt(permit, name("a/c/o"), Optional.empty())).orElseThrow();

    assertThat(history("a/c/o")).startsWith(marker.versionId());
    assertFails(NoSuchVersion.class, () -> restore(owner, marker));
    Optional<String> older = Optional.of(history("a/c/o").get(1));
    assertThat(await(versions.markerAt(permit, name("a/c/o"), older))).isEmpty();
  }

  @Test
  void removingAVersionNeedsManageOnItsName() {
    allow("a/c", READ, LIST, WRITE, DELETE);
    allow("a/c/managed/", MANAGE);
    ObjectInfo kept = given("a/c/o", "x");
    ObjectInfo managed = given("a/c/managed/o", "x");

    assertThat(remove(consumer(), kept)).containsInstanceOf(Forbidden.class);
    assertThat(remove(consumer(), managed)).isEmpty();

    assertThat(history("a/c/o")).containsExactly(kept.versionId());
    assertThat(history("a/c/managed/o")).isEmpty();
  }

  @Test
  void deleteRemovesTheNullVersionOnlyWhereThereHasNeverBeenVersioning() {
    allow("a/d", DELETE);
    ObjectInfo plain = given("a/d/plain", "x");
    ObjectInfo earlier = given("a/d/earlier", "x");
    assertThat(remove(consumer(), plain)).isEmpty();

    configure("a/d", Versioning::enabled);
    assertThat(remove(consumer(), earlier)).containsInstanceOf(Forbidden.class);
    configure("a/d", Versioning::suspended);
    assertThat(remove(consumer(), earlier)).containsInstanceOf(Forbidden.class);

    assertThat(storedPaths()).containsExactly("a/d/earlier");
  }

  @Test
  void manageAloneDeletesNothingWhereThereHasNeverBeenVersioning() {
    allow("a/d", MANAGE);
    ObjectInfo plain = given("a/d/plain", "x");
    assertThat(remove(consumer(), plain)).containsInstanceOf(Forbidden.class);
    assertThat(storedPaths()).containsExactly("a/d/plain");
  }

  @Test
  void aRefusedSettingTakesBackOnlyAContainerThatIsNew() {
    for (String path : List.of("a/new", "a/d")) {
      assertFails(
          VersioningConflict.class,
          () ->
              versions.putContainer(
                  permit(owner, MANAGE, path),
                  name(path),
                  Map.of(),
                  former -> former.locked(Optional.empty())));
    }
    assertThat(hasContainer("a/new")).isFalse();
    assertThat(hasContainer("a/d")).isTrue();
  }

  @Test
  void askingForANewContainerWithObjectLockDoesNotLockOneThatExists() {
    Permit permit = permit(owner, MANAGE, "a/c");
    assertFails(VersioningConflict.class, () -> versions.putLockedContainer(permit, name("a/c")));
    assertThat(await(store.versions().versioning(name("a/c"))).objectLock()).isFalse();
  }

  @Test
  void theVersionsThatAMoveLeavesBehindKeepTheirGuard() {
    allow("a/c", READ);
    ObjectInfo secret = given("a/c/secret", "x");
    ObjectInfo inFolder = given("a/c/hr/o", "x");
    Guard closed = allow("a/c/secret");
    allow("a/c/hr/");

    await(move(owner, transfer("a/c/secret", "a/c/moved")));
    await(
        folders
            .move(owner, name("a/c/hr/"), name("a/c/people/"), TransferConditions.NONE)
            .chain(plan -> folders.carryOut(owner, plan)));

    assertThat(guards)
        .containsEntry(scope("a/c/moved"), closed)
        .containsEntry(scope("a/c/people/"), closed);
    assertFails(Forbidden.class, () -> readVersion(consumer(), secret));
    assertFails(Forbidden.class, () -> readVersion(consumer(), inFolder));
  }

  private Optional<Refusal> remove(Caller caller, ObjectInfo version) {
    Removals.Target target = new Removals.Target(version.name(), version.versionId());
    return await(removals.removeEach(caller, List.of(target), false)).get(0).refusal();
  }
}
