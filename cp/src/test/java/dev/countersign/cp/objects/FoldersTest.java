package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.protocol.Guard;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FoldersTest extends ObjectsFixture {
  private static final List<String> AT_FIRST = List.of("a/c/f/1", "a/c/f/g/2", "a/c/ff");

  @BeforeEach
  void fillAFolder() {
    AT_FIRST.forEach(path -> given(path, "of " + path));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a/new", "a/c/new/"})
  void aFolderOrAContainerIsMadeOnce(String path) {
    Permit permit = permit(owner, List.of(Folders.needToMake(name(path))));
    await(folders.make(permit, name(path)));
    assertThat(await(beans.get(FolderLookup.class).exists(owner, name(path)))).isTrue();
    assertFails(AlreadyExists.class, () -> folders.make(permit, name(path)));
  }

  @Test
  void aDeleteTakesWhatIsInsideAndNothingThatOnlyStartsAlike() {
    await(delete(owner, "a/c/f/"));
    assertThat(storedPaths()).containsExactly("a/c/ff");
    await(delete(owner, "a/c"));
    assertThat(hasContainer("a/c")).isFalse();
  }

  @Test
  void anObjectThatIsGoneIsMissedOnlyIfItWasAskedForByName() {
    store.beforeNextChange(name("a/c/f/1"), () -> await(store.delete(name("a/c/f/1"))));
    await(delete(owner, "a/c/f/"));
    assertFails(NoSuchObject.class, () -> delete(owner, "a/c/f/1"));
  }

  @Test
  void aCopyKeepsTheTreeAndLeavesItsSource() {
    await(copy(owner, "a/c/f/", "a/d/to/", false));
    assertThat(storedPaths())
        .containsExactly("a/c/f/1", "a/c/f/g/2", "a/c/ff", "a/d/to/1", "a/d/to/g/2");
    assertThat(storedText("a/d/to/g/2")).isEqualTo("of a/c/f/g/2");
  }

  @Test
  void aFolderCanBecomeAContainerAndTheReverse() {
    given("a/c/f/", "");
    await(move(owner, "a/c/f/", "a/new", false));
    assertThat(storedPaths()).contains("a/new/1", "a/new/g/2").doesNotContain("a/c/f/1");
    await(move(owner, "a/new", "a/d/back/", false));
    assertThat(storedPaths()).contains("a/d/back/1", "a/d/back/g/2");
    assertThat(hasContainer("a/new")).isFalse();
  }

  @Test
  void anEmptyContainerBecomesAMarkedFolder() {
    await(move(owner, "a/d", "a/c/empty/", false));
    assertThat(stored("a/c/empty/").attributes().contentType()).isEqualTo("application/directory");
  }

  @Test
  void oneObjectOutOfReachStopsAllBeforeAnythingChanges() {
    allow("a", LIST, READ, WRITE, DELETE);
    allow("a/c/f/g/", LIST);
    assertFails(Forbidden.class, () -> delete(consumer(), "a/c/f/"));
    assertFails(Forbidden.class, () -> copy(consumer(), "a/c/f/", "a/d/to/", false));
    guards.remove(scope("a/c/f/g/"));
    allow("a/d/to/g/2", LIST, READ);
    assertFails(Forbidden.class, () -> move(consumer(), "a/c/f/", "a/d/to/", false));
    assertFails(Forbidden.class, () -> delete(consumer(), "a/c"));
    assertThat(storedPaths()).isEqualTo(AT_FIRST);
    await(move(consumer(), "a/c/f/", "a/d/other/", false));
    assertThat(storedPaths()).containsExactly("a/c/ff", "a/d/other/1", "a/d/other/g/2");
  }

  @Test
  void aFolderMustBeListableButASingleObjectNeedNot() {
    allow("a", READ, WRITE, DELETE);
    assertFails(Forbidden.class, () -> delete(consumer(), "a/c/f/"));
    await(move(consumer(), "a/c/f/1", "a/d/1", false));
    assertThat(storedPaths()).contains("a/d/1");
  }

  @ParameterizedTest
  @CsvSource({
    "a/c/f/, a/c/f/",
    "a/c/f/, a/c/f/in/",
    "a/c/f/g/, a/c/f/",
    "a/c, a/c/in/",
    "a/c/ff, a/c/ff"
  })
  void nothingGoesOntoOrIntoItself(String from, String to) {
    assertFails(Forbidden.class, () -> copy(owner, from, to, false));
    assertFails(Forbidden.class, () -> move(owner, from, to, false));
  }

  @Test
  void whereCaseMayBeIgnoredNothingGoesIntoAnotherSpellingOfItself() {
    nameRules = NameRules.UNKNOWN;
    assertFails(
        Conflict.class,
        () -> folders.move(owner, name("a/c/f/"), name("a/c/F/in/"), TransferConditions.NONE));
  }

  @Test
  void aNameThatCannotBeListedIsRefusedBeforeAnythingMoves() {
    given("a/c/f/z\n", "from another client of the store");
    assertFails(Invalid.class, () -> move(owner, "a/c/f/", "a/d/to/", false));
    assertThat(storedPaths()).containsAll(AT_FIRST);
  }

  @Test
  void aConditionalTransferReplacesNothing() {
    given("a/d/to", "kept");
    assertFails(AlreadyExists.class, () -> copy(owner, "a/c/ff", "a/d/to", true));
    assertFails(AlreadyExists.class, () -> move(owner, "a/c/ff", "a/d/to", true));
  }

  @Test
  void anObjectThatChangesMeanwhileIsTakenInItsNewVersion() {
    store.beforeNextChange(name("a/d/copy/1"), () -> given("a/c/f/1", "second"));
    await(copy(owner, "a/c/f/", "a/d/copy/", false));
    store.beforeNextChange(name("a/d/moved/1"), () -> given("a/c/f/1", "third"));
    await(move(owner, "a/c/f/", "a/d/moved/", false));
    assertThat(storedText("a/d/copy/1")).isEqualTo("second");
    assertThat(storedText("a/d/moved/1")).isEqualTo("third");
  }

  @Test
  void guardsInsideArriveBeforeTheObjectsAndLeaveAfterThem() {
    Guard inner = allow("a/c/f/g/", READ);
    Guard beside = allow("a/c/ff", LIST);
    List<Set<Scope>> seen = new ArrayList<>();
    store.beforeNextChange(name("a/d/to/1"), () -> seen.add(Set.copyOf(guards.keySet())));
    store.beforeNextChange(name("a/c/f/g/2"), () -> seen.add(Set.copyOf(guards.keySet())));
    await(move(owner, "a/c/f/", "a/d/to/", false));
    Set<Scope> during = Set.of(scope("a/c/f/g/"), scope("a/d/to/g/"), scope("a/c/ff"));
    assertThat(seen).containsExactly(during, during);
    assertThat(guards).isEqualTo(Map.of(scope("a/d/to/g/"), inner, scope("a/c/ff"), beside));
  }

  @Test
  void aFolderWithGuardsIsMovedOnlyByItsOwnerAndWithinTheAccount() {
    Stream.of("a", "a/c/f/g/", "b").forEach(path -> allow(path, LIST, READ, WRITE, DELETE));
    assertFails(Conflict.class, () -> move(consumer(), "a/c/f/", "a/d/to/", false));
    assertFails(Conflict.class, () -> move(ownerWithToken(), "a/c/f/", "b/c/to/", false));
    assertThat(storedPaths()).isEqualTo(AT_FIRST);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noLargeObjectLosesItsSegments(boolean isStatic) {
    givenLargeObject(isStatic, "a/c/f/large", "c/f/1");
    assertFails(Conflict.class, () -> move(owner, "a/c/f/", "a/d/to/", false))
        .hasMessageContaining("would lose its segments");
    assertThat(storedPaths()).noneMatch(path -> path.startsWith("a/d/"));
    await(copy(owner, "a/c/f/", "a/d/to/", false));
    assertThat(storedText("a/d/to/large")).isEqualTo("of a/c/f/1");

    givenLargeObject(isStatic, "a/d/from/large", "c/f/1");
    assertFails(Conflict.class, () -> copy(owner, "a/d/from/", "a/c/f/", false))
        .hasMessageContaining("segments in the destination");
    await(move(owner, "a/d/from/", "a/c/other/", false));
    assertThat(await(read(owner, "a/c/other/large"))).isEqualTo("of a/c/f/1");
  }

  @Test
  void oneRequestChangesOnlySoManyObjects() {
    IntStream.range(0, Folders.MAX_OBJECTS).forEach(i -> given("a/d/" + (10_000 + i), ""));
    assertThat(await(folders.objectsOf(owner, name("a/d")))).hasSize(Folders.MAX_OBJECTS);
    given("a/d/more", "");
    assertFails(Conflict.class, () -> delete(owner, "a/d"));
  }

  @Test
  void aFolderIsMarkedOnlyOnceItIsEmptyAndOnlyByOneWhoMayWriteThere() {
    allow("a/c", LIST, READ, DELETE);
    await(folders.keep(owner, name("a/c/f/")));
    await(folders.keep(consumer(), name("a/c/emptied/")));
    assertThat(storedPaths()).isEqualTo(AT_FIRST);
    await(folders.keep(owner, name("a/c/emptied/")));
    assertThat(storedPaths()).contains("a/c/emptied/");
  }

  @Test
  void aPlansPreconditionRunsAfterItIsPermittedAndBeforeItsSteps() {
    allow("a/c", LIST);
    for (Caller caller : List.of(consumer(), owner)) {
      Plan plan =
          await(folders.deletion(caller, name("a/c/f/")))
              .withPrecondition(permit -> Uni.createFrom().failure(new AlreadyExists()));
      assertFails(
          caller == owner ? AlreadyExists.class : Forbidden.class,
          () -> folders.carryOut(caller, plan));
    }
    assertThat(storedPaths()).isEqualTo(AT_FIRST);
  }

  private void givenLargeObject(boolean isStatic, String path, String segment) {
    if (isStatic) {
      givenStaticLargeObject(path, segment);
    } else {
      givenDynamicLargeObject(path, segment);
    }
  }

  private Uni<Void> delete(Caller caller, String path) {
    return carryOut(caller, folders.deletion(caller, name(path)));
  }

  private Uni<Void> copy(Caller caller, String from, String to, boolean onlyIfAbsent) {
    return carryOut(caller, folders.copy(caller, name(from), name(to), conditions(onlyIfAbsent)));
  }

  private Uni<Void> move(Caller caller, String from, String to, boolean onlyIfAbsent) {
    return carryOut(caller, folders.move(caller, name(from), name(to), conditions(onlyIfAbsent)));
  }

  private Uni<Void> carryOut(Caller caller, Uni<Plan> planned) {
    return planned.chain(plan -> folders.carryOut(caller, plan)).replaceWithVoid();
  }

  private static TransferConditions conditions(boolean onlyIfAbsent) {
    return onlyIfAbsent ? TransferConditions.NO_OVERWRITE : TransferConditions.NONE;
  }
}
