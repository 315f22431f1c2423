package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionalsTest extends ObjectsFixture {
  private static final String PATH = "a/c/o";

  @Test
  void aWriteNeedsOneOfTheEtagsThatItNamesAndNoneOfThoseItExcludes() {
    assertFails(NoSuchObject.class, () -> write(owner, Precondition.PRESENT));
    given(PATH, "old");
    assertFails(PreconditionFailed.class, () -> write(owner, matching(md5("other"))));
    assertFails(PreconditionFailed.class, () -> write(owner, excluding(md5("old"))));
    assertThat(storedText(PATH)).isEqualTo("old");

    await(write(owner, Precondition.ofEtags(Set.of("x", md5("old")), Set.of("y"))));
    assertThat(storedText(PATH)).isEqualTo("new");
  }

  @Test
  void aWriteACopyAndAMoveLoseToOneThatLandsAfterTheirFirstLook() {
    given("a/c/source", "new");
    Transfer transfer =
        new Transfer(
            name("a/c/source"), name(PATH), AttributeChanges.none(), false, matching(md5("old")));
    List<Supplier<Uni<?>>> changes =
        List.of(
            () -> write(owner, matching(md5("old"))),
            () -> copy(owner, transfer),
            () -> move(owner, transfer));
    for (Supplier<Uni<?>> change : changes) {
      given(PATH, "old");
      store.beforeNextChange(name(PATH), () -> given(PATH, "quicker"));
      assertFails(PreconditionFailed.class, change);
      assertThat(storedText(PATH)).isEqualTo("quicker");
    }
  }

  @Test
  void aGuessAtAnObjectNeedsReadAndItsExistenceDoesNot() {
    given(PATH, "old");
    allow("a/c", WRITE, DELETE);
    for (Precondition guess :
        List.of(
            matching(md5("old")),
            matching("wrong"),
            excluding("wrong"),
            ofSize(3),
            ofTime(clock.instant()))) {
      assertFails(Forbidden.class, () -> write(consumer(), guess));
      assertFails(Forbidden.class, () -> delete(consumer(), guess));
    }
    await(write(consumer(), Precondition.PRESENT));
    assertThat(await(delete(consumer(), Precondition.PRESENT)).found()).isTrue();

    given(PATH, "old");
    allow("a/c", READ, WRITE);
    assertThat(await(write(consumer(), matching(md5("old")))).etag()).isEqualTo(md5("new"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLargeObjectHasTheEtagAndSizeOfItsSegments(boolean dynamic) {
    given("a/d/s1", "12345");
    if (dynamic) {
      givenDynamicLargeObject(PATH, "d/s");
    } else {
      givenStaticLargeObject(PATH, "d/s1");
    }
    assertFails(PreconditionFailed.class, () -> write(owner, matching(stored(PATH).etag())));
    assertFails(PreconditionFailed.class, () -> delete(owner, ofSize(stored(PATH).size())));

    await(write(owner, matching(md5(md5("12345")) + "-1")));
    assertThat(storedText(PATH)).isEqualTo("new");
  }

  @Test
  void aDynamicManifestMustStillBeTheSameWhenTheWriteLands() {
    given("a/d/s1", "12345");
    givenDynamicLargeObject(PATH, "d/s");
    store.beforeNextChange(name(PATH), () -> givenDynamicLargeObject(PATH, "d/other"));
    assertFails(PreconditionFailed.class, () -> write(owner, matching(md5(md5("12345")) + "-1")));
  }

  @Test
  void aDeleteChecksTheEtagTheSizeAndTheSecond() {
    Instant second = given(PATH, "old").modified().truncatedTo(ChronoUnit.SECONDS);
    for (Precondition wrong : List.of(matching("x"), ofSize(4), ofTime(second.plusSeconds(1)))) {
      assertFails(PreconditionFailed.class, () -> delete(owner, wrong));
    }
    for (Precondition right : List.of(matching(md5("old")), ofSize(3), ofTime(second))) {
      given(PATH, "old");
      assertThat(await(delete(owner, right)).found()).isTrue();
    }
    assertThat(await(delete(owner, ofSize(3))).found()).isFalse();
    assertFails(NoSuchObject.class, () -> delete(owner, Precondition.PRESENT));
  }

  @Test
  void aDeleteLeavesWhatWasWrittenAfterItsLook() {
    given(PATH, "old");
    store.afterNextLookUp(name(PATH), () -> given(PATH, "quicker"));
    assertFails(PreconditionFailed.class, () -> delete(owner, matching(md5("old"))));
    assertThat(storedText(PATH)).isEqualTo("quicker");
  }

  @Test
  void onlyTheCurrentVersionCountsAndAMarkerIsNone() {
    await(store.versions().configure(name("a/c"), Versioning::enabled));
    given(PATH, "first");
    given(PATH, "second");
    assertFails(PreconditionFailed.class, () -> write(owner, matching(md5("first"))));
    assertThat(await(delete(owner, matching(md5("second")))).markerId()).isPresent();

    assertFails(PreconditionFailed.class, () -> delete(owner, Precondition.PRESENT));
    assertFails(NoSuchObject.class, () -> write(owner, matching(md5("second"))));
    await(write(owner, Precondition.ABSENT));
    assertThat(await(store.versions().list(name("a/c"), VersionQuery.ofPrefix("", 9)))).hasSize(4);
  }

  @Test
  void aVersionIsRemovedOnlyIfItMeetsTheConditionItself() {
    await(store.versions().configure(name("a/c"), Versioning::enabled));
    String id = given(PATH, "first").versionId();
    given(PATH, "second");
    assertThat(remove(owner, id, matching(md5("second"))))
        .containsInstanceOf(PreconditionFailed.class);
    allow("a/c", MANAGE);
    assertThat(remove(consumer(), id, matching(md5("first")))).containsInstanceOf(Forbidden.class);
    assertThat(await(store.versions().find(name(PATH), id))).isPresent();

    assertThat(remove(owner, id, matching(md5("first")))).isEmpty();
    assertThat(await(store.versions().find(name(PATH), id))).isEmpty();
  }

  @Test
  void aFileIsMovedOrCopiedOnlyAsItWasSeen() {
    TransferConditions asSeen =
        new TransferConditions(Precondition.unchanged(given(PATH, "old")), Precondition.NONE);
    Plan move = await(folders.move(owner, name(PATH), name("a/c/to"), asSeen));
    Plan copy = await(folders.copy(owner, name(PATH), name("a/c/to"), asSeen));
    given(PATH, "quicker");

    assertFails(PreconditionFailed.class, () -> folders.carryOut(owner, move));
    assertFails(PreconditionFailed.class, () -> folders.carryOut(owner, copy));
    assertThat(storedPaths()).containsExactly(PATH);
  }

  private Uni<ObjectInfo> write(Caller caller, Precondition precondition) {
    return put(caller, PATH, upload("new").withPrecondition(precondition));
  }

  private Uni<Deletion> delete(Caller caller, Precondition precondition) {
    return deletes.deleteObject(permit(caller, DELETE, PATH), name(PATH), precondition);
  }

  private Optional<Refusal> remove(Caller caller, String id, Precondition precondition) {
    List<Removals.Target> target = List.of(new Removals.Target(name(PATH), id, precondition));
    return await(beans.get(Removals.class).removeEach(caller, target, false)).get(0).refusal();
  }

  private static Precondition matching(String etag) {
    return Precondition.ofEtags(Set.of(etag), Set.of());
  }

  private static Precondition excluding(String etag) {
    return Precondition.ofEtags(Set.of(), Set.of(etag));
  }

  private static Precondition ofSize(long size) {
    return new Precondition(
        Set.of(), Set.of(), OptionalLong.of(size), Optional.empty(), Optional.empty());
  }

  private static Precondition ofTime(Instant time) {
    return new Precondition(
        Set.of(), Set.of(), OptionalLong.empty(), Optional.of(time), Optional.empty());
  }
}
