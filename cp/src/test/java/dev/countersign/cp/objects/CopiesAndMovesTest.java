package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.protocol.Guard;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CopiesAndMovesTest extends ObjectsFixture {
  private final Attributes noted =
      new Attributes(
          "image/png",
          Map.of("x-object-meta-a", "old", "x-object-meta-b", "old"),
          Optional.of(clock.instant().plusSeconds(600)),
          Optional.empty(),
          Optional.empty());

  @Test
  void aTransferNeedsBothEndsAndAMoveAlsoTheDelete() {
    Need read = new Need(READ, name("a/c/from"));
    Need write = new Need(WRITE, name("a/c/to"));
    assertThat(transfer("a/c/from", "a/c/to").copyNeeds()).containsExactlyInAnyOrder(read, write);
    assertThat(transfer("a/c/from", "a/c/to").moveNeeds())
        .containsExactlyInAnyOrder(read, write, new Need(DELETE, name("a/c/from")));
  }

  @Test
  void whatATransferDoesNotStateComesFromItsSource() {
    given("a/c/from", "bytes", noted);
    await(copy(owner, withNewMetadata("a/d/copy", false)));
    await(move(owner, withNewMetadata("a/d/moved", false)));
    assertThat(storedPaths()).containsExactly("a/d/copy", "a/d/moved");
    for (String path : storedPaths()) {
      assertThat(storedText(path)).isEqualTo("bytes");
      assertThat(stored(path).attributes())
          .isEqualTo(
              new Attributes(
                  "image/png",
                  Map.of("x-object-meta-a", "old", "x-object-meta-b", "new"),
                  noted.expiresAt(),
                  Optional.empty(),
                  Optional.empty()));
    }
  }

  @Test
  void freshMetadataTakesOnlyTheType() {
    given("a/c/from", "bytes", noted);
    assertThat(await(copy(owner, withNewMetadata("a/c/to", true))).attributes())
        .isEqualTo(
            new Attributes(
                "image/png",
                Map.of("x-object-meta-b", "new"),
                Optional.empty(),
                Optional.empty(),
                Optional.empty()));
  }

  @Test
  void aRangeCanBeCopied() {
    given("a/c/from", "0123456789");
    Transfer transfer = transfer("a/c/from", "a/c/to");
    await(
        copies.copy(
            permit(owner, transfer.copyNeeds()),
            transfer,
            describe("a/c/from"),
            new ByteRange(2, 3)));
    assertThat(storedText("a/c/to")).isEqualTo("234");
  }

  @Test
  void aCopyOfBytesThatDoNotMatchTheirChecksumReportsDamage() {
    ObjectInfo source = given("a/c/from", "good");
    Content rotten =
        new Content(
            source,
            4,
            source.etag(),
            false,
            ranges -> Multi.createFrom().item(Buffer.buffer("evil")));
    Transfer transfer = transfer("a/c/from", "a/c/to");
    assertFails(
        ObjectDamaged.class,
        () -> copies.copy(permit(owner, transfer.copyNeeds()), transfer, rotten, ByteRange.all(4)));
    assertThat(storedPaths()).containsExactly("a/c/from");
  }

  @Test
  void anExpiryThatComesAlongNeedsTheRightToDeleteAtTheDestination() {
    given("a/c/from", "bytes", noted);
    allow("a/c", READ, DELETE);
    allow("a/d", WRITE);
    assertFails(Forbidden.class, () -> copy(consumer(), transfer("a/c/from", "a/d/to")));
    assertFails(Forbidden.class, () -> move(consumer(), transfer("a/c/from", "a/d/to")));
    allow("a/d", WRITE, DELETE);
    await(move(consumer(), transfer("a/c/from", "a/d/to")));
    assertThat(storedPaths()).containsExactly("a/d/to");
  }

  @Test
  void aConditionalTransferReplacesNothing() {
    given("a/c/from", "new");
    given("a/c/to", "kept");
    assertFails(AlreadyExists.class, () -> copy(owner, transferIfAbsent("a/c/from", "a/c/to")));
    assertFails(AlreadyExists.class, () -> move(owner, transferIfAbsent("a/c/from", "a/c/to")));
    assertThat(storedText("a/c/to")).isEqualTo("kept");
    assertThat(storedText("a/c/from")).isEqualTo("new");
  }

  @Test
  void aMoveMakesNoNameThatAListingCannotShow() {
    given("a/c/from", "x");
    assertFails(Invalid.class, () -> move(owner, transfer("a/c/from", "a/c/line\nbreak")));
  }

  @Test
  void whereCaseMayBeIgnoredNothingGoesOntoAnotherSpellingOfItself() {
    given("a/c/file", "x");
    nameRules = NameRules.UNKNOWN;
    assertFails(Conflict.class, () -> copy(owner, transfer("a/c/file", "a/c/FILE")));
    assertFails(Conflict.class, () -> move(owner, transfer("a/c/file", "a/c/FILE")));
    await(copy(owner, transfer("a/c/file", "a/c/file")));
    nameRules = NameRules.EXACT;
    await(move(owner, transfer("a/c/file", "a/c/FILE")));
    assertThat(storedPaths()).containsExactly("a/c/FILE");
  }

  @Test
  void aTransferThatLosesToAWriterTakesTheNewVersion() {
    given("a/c/from", "first");
    store.afterNextLookUp(name("a/c/from"), () -> given("a/c/from", "second"));
    await(copy(owner, transfer("a/c/from", "a/c/copy")));
    store.afterNextLookUp(name("a/c/from"), () -> given("a/c/from", "third"));
    await(move(owner, transfer("a/c/from", "a/c/moved")));
    assertThat(storedPaths()).containsExactly("a/c/copy", "a/c/moved");
    assertThat(storedText("a/c/copy")).isEqualTo("second");
    assertThat(storedText("a/c/moved")).isEqualTo("third");
  }

  @Nested
  class WithAGuardOfItsOwn {
    private Guard guard;

    @BeforeEach
    void guardTheSource() {
      given("a/c/from", "secret");
      guard = allow("a/c/from", READ, DELETE);
    }

    @Test
    void theGuardArrivesBeforeTheObjectAndLeavesAfterIt() {
      List<Map<Scope, Guard>> seen = new ArrayList<>();
      store.beforeNextChange(name("a/d/to"), () -> seen.add(Map.copyOf(guards)));
      store.beforeNextChange(name("a/c/from"), () -> seen.add(Map.copyOf(guards)));
      await(move(owner, transfer("a/c/from", "a/d/to")));
      Map<Scope, Guard> both = Map.of(scope("a/c/from"), guard, scope("a/d/to"), guard);
      assertThat(seen).containsExactly(both, both);
      assertThat(guards).isEqualTo(Map.of(scope("a/d/to"), guard));
    }

    @Test
    void aCopyAndAMoveOntoItselfLeaveTheGuardWhereItIs() {
      await(copy(owner, transfer("a/c/from", "a/c/copy")));
      await(move(owner, transfer("a/c/from", "a/c/from")));
      assertThat(guards).isEqualTo(Map.of(scope("a/c/from"), guard));
    }

    @Test
    void onlyItsOwnerMovesItAndOnlyWhereTheGuardCanFollow() {
      allow("a/d", WRITE);
      assertFails(Conflict.class, () -> move(consumer(), transfer("a/c/from", "a/d/to")));
      assertFails(Conflict.class, () -> move(owner, transfer("a/c/from", "a/d/folder/")));
      allow("b/c", WRITE);
      assertFails(Conflict.class, () -> move(ownerWithToken(), transfer("a/c/from", "b/c/to")));
      assertThat(storedPaths()).containsExactly("a/c/from");
      assertThat(guards).containsOnlyKeys(scope("a/c/from"), scope("a/d"), scope("b/c"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMoveThatIsRefusedPutsTheDestinationsGuardBack(boolean hadOne) {
      if (hadOne) {
        allow("a/d/to", LIST);
      }
      Map<Scope, Guard> before = Map.copyOf(guards);
      store.beforeNextChange(name("a/d/to"), () -> given("a/d/to", "quicker"));
      assertFails(AlreadyExists.class, () -> move(owner, transferIfAbsent("a/c/from", "a/d/to")));
      assertThat(guards).isEqualTo(before);
    }

    @Test
    void aMoveThatLosesToADeleteLeavesNoGuardAtTheDestination() {
      store.beforeNextChange(name("a/d/to"), () -> await(store.delete(name("a/c/from"))));
      assertFails(NoSuchObject.class, () -> move(owner, transfer("a/c/from", "a/d/to")));
      assertThat(guards).containsOnlyKeys(scope("a/c/from"));
    }

    @Test
    void afterAnOutageBothNamesStayGuarded() {
      store.beforeNextChange(name("a/c/from"), failingWith(new DiskFailed()));
      assertFails(Unavailable.class, () -> move(owner, transfer("a/c/from", "a/d/to")));
      assertThat(storedPaths()).containsExactly("a/c/from", "a/d/to");
      assertThat(guards).isEqualTo(Map.of(scope("a/c/from"), guard, scope("a/d/to"), guard));
    }
  }

  private static Transfer withNewMetadata(String to, boolean fresh) {
    AttributeChanges changes =
        AttributeChanges.of(Optional.empty(), Map.of("x-object-meta-b", "new"));
    return new Transfer(name("a/c/from"), name(to), changes, fresh, Precondition.NONE);
  }
}
