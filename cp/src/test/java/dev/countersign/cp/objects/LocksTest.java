package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.dav.Lock;
import dev.countersign.cp.objects.dav.LockCheck;
import dev.countersign.cp.objects.dav.Locked;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.objects.dav.Locks.Effect;
import dev.countersign.cp.objects.dav.MemoryDavTables;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocksTest extends ObjectsFixture {
  private final Locks locks = MemoryDavTables.boundTo(beans).get(Locks.class);

  @Test
  void aPlanEndsOnlyTheLocksOfWhatItRemoves() {
    Lock lock = take("t", "a/c/o", false, true);
    PlanPermit otherDeletion = deletion("a/c/other");

    assertFails(IllegalStateException.class, () -> locks.removeFrom(otherDeletion, lock.root()));
    assertThat(locksOn("a/c/o")).containsExactly(lock);
  }

  @Test
  void aLockIsShownOnlyForANameThatThePermitOpens() {
    Lock lock = take("t", "a/c/dir/", true, true);
    List<Name> names = List.of(name("a/c/dir/"), name("a/c/dir/o"), name("a/c/dir/closed"));
    Permit permit =
        permit(owner, List.of(new Need(WRITE, names.get(0)), new Need(READ, names.get(1))));

    assertThat(await(locks.on(permit, names))).isEqualTo(Map.of(name("a/c/dir/o"), List.of(lock)));
  }

  @ParameterizedTest
  @CsvSource({
    "a/c/dir/o, false, a/c/dir/o, MODIFY, true",
    "a/c/dir/o, false, a/c/dir/o2, MODIFY, false",
    "a/c/dir/o, false, a/c/dir/o, LOCK_EXISTING, false",
    "a/c/dir/, false, a/c/dir/o, MODIFY, false",
    "a/c/dir/, false, a/c/dir/o, CREATE, true",
    "a/c/dir/, false, a/c/dir/o, LOCK_NEW, true",
    "a/c/dir/, false, a/c/dir/sub/o, CREATE, false",
    "a/c/dir/, true, a/c/dir/sub/o, MODIFY, true",
    "a/c/dir/o, false, a/c/dir/, CREATE, true"
  })
  void aWriteNeedsTheTokenOfEachLockInItsWay(
      String root, boolean deep, String path, Effect effect, boolean inTheWay) {
    take("t", root, deep, true);
    LockCheck check = await(locks.before(permit(owner, WRITE, path), name(path), effect));

    assertThat(passes(check, "another")).isNotEqualTo(inTheWay);
    assertThat(passes(check, "t")).isTrue();
  }

  @Test
  void aFoldersDeletionNeedsTheTokensOfItsMembersAndEndsTheirLocks() {
    take("one", "a/c/dir/x", false, true);
    take("two", "a/c/dir/y", false, true);
    Lock beside = take("three", "a/c/dir2", false, true);
    PlanPermit permit = deletion("a/c/dir/");
    LockCheck check = await(locks.before(permit));

    assertThat(passes(check, "one")).isFalse();
    assertThat(passes(check, "one", "two")).isTrue();
    assertThat(check.isLockedWith(name("a/c/dir/x"), "one")).isTrue();
    assertThat(check.isLockedWith(name("a/c/dir/x"), "two")).isFalse();
    assertThat(check.isLockedWith(name("a/c/dir2"), "three")).as("outside the change").isFalse();

    await(locks.removeFrom(permit, name("a/c/dir/")));
    assertThat(locksOn("a/c/dir/x")).isEmpty();
    assertThat(locksOn("a/c/dir2")).containsExactly(beside);
  }

  @Test
  void onlySharedLocksGoTogetherAndAnyOneOfThemIsEnough() {
    take("one", "a/c/dir/o", false, false);
    take("two", "a/c/dir/o", false, false);

    assertThatThrownBy(() -> take("three", "a/c/dir/", true, true)).isInstanceOf(Locked.class);
    assertThat(
            passes(
                await(
                    locks.before(
                        permit(owner, WRITE, "a/c/dir/o"), name("a/c/dir/o"), Effect.MODIFY)),
                "two"))
        .isTrue();
  }

  @Test
  void aDeepLockNeedsWriteOnEachMember() {
    given("a/c/dir/closed", "x");
    allow("a/c", LIST, WRITE);
    allow("a/c/dir/closed", READ);
    Permit permit = permit(consumer(), WRITE, "a/c/dir/");

    assertFails(
        Forbidden.class,
        () -> locks.add(permit, lock("t", "a/c/dir/", true, true), Uni.createFrom()::voidItem));
    assertThat(locksOn("a/c/dir/closed")).isEmpty();
  }

  @Test
  void aTokenWorksOnlyAtANameThatItsLockCovers() {
    take("t", "a/c/o", false, true);
    Permit here = permit(owner, WRITE, "a/c/o");
    Permit there = permit(owner, WRITE, "a/c/p");

    assertFails(
        PreconditionFailed.class,
        () -> locks.refresh(there, name("a/c/p"), Set.of("t"), Instant.MAX));
    assertThat(await(locks.release(there, name("a/c/p"), "t"))).isFalse();
    assertThat(await(locks.refresh(here, name("a/c/o"), Set.of("t"), Instant.MAX)).expiresAt())
        .isEqualTo(Instant.MAX);
    assertThat(await(locks.release(here, name("a/c/o"), "t"))).isTrue();
    assertThat(locksOn("a/c/o")).isEmpty();
  }

  private Lock lock(String token, String path, boolean deep, boolean exclusive) {
    return new Lock(token, name(path), deep, exclusive, "", clock.instant().plusSeconds(60));
  }

  private Lock take(String token, String path, boolean deep, boolean exclusive) {
    Lock lock = lock(token, path, deep, exclusive);
    await(locks.add(permit(owner, WRITE, path), lock, Uni.createFrom()::voidItem));
    return lock;
  }

  private List<Lock> locksOn(String path) {
    return await(locks.on(permit(owner, READ, path), List.of(name(path)))).get(name(path));
  }

  private PlanPermit deletion(String path) {
    given(path, "");
    return await(folders.deletion(owner, name(path)).chain(plan -> folders.carryOut(owner, plan)));
  }

  private static boolean passes(LockCheck check, String... tokens) {
    try {
      check.requireTokens(Set.of(tokens));
      return true;
    } catch (Locked locked) {
      return false;
    }
  }
}
