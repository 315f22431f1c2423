package dev.countersign.cp.objects;

import static dev.countersign.cp.objects.Rules.ALL;
import static dev.countersign.cp.objects.Rules.aborting;
import static dev.countersign.cp.objects.Rules.disabled;
import static dev.countersign.cp.objects.Rules.expiring;
import static dev.countersign.cp.objects.Rules.removingOld;
import static dev.countersign.cp.objects.Rules.tagged;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.lifecycle.Filter;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.objects.lifecycle.Rule;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.testing.Calls;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LifecyclePassTest extends ObjectsFixture {
  private static final Name CONTAINER = name("a/c");
  private static final Map<String, String> TEMPORARY = Map.of("kind", "temp");
  private static final Rule LONE_MARKERS =
      expiring(ALL, new Rule.Expiration(OptionalInt.empty(), Optional.empty(), true));

  /** Small, so that every history spans pages. */
  private static final int PAGE = 2;

  private final LifecyclePass pass = beans.get(LifecyclePass.class);

  LifecyclePassTest() {
    clock.set(Instant.parse("2031-01-01T10:30:00Z"));
  }

  @Test
  void anObjectExpiresAtTheFirstMidnightAfterItsDays() {
    ObjectInfo object = given("a/c/o", "x");
    Instant end = Instant.parse("2031-01-05T00:00:00Z");
    Lifecycles lifecycles = beans.get(Lifecycles.class);
    Rule[] rules = {expiring(ALL, 9), expiring(ALL, 3), disabled(expiring(ALL, 1))};
    await(lifecycles.put(permit(owner, MANAGE, "a/c"), CONTAINER, new Lifecycle(List.of(rules))));
    assertThat(await(lifecycles.expiryOfRead(permit(owner, READ, "a/c/o"), object)))
        .contains(new Lifecycle.End(end, "expire"));

    clock.set(end.minusSeconds(1));
    sweep(rules);
    assertThat(storedPaths()).containsExactly("a/c/o");
    clock.set(end);
    sweep(rules);
    assertThat(storedPaths()).isEmpty();
  }

  @Test
  void aDateAppliesFromThenOnToObjectsOfAnyAge() {
    Instant date = Instant.parse("2031-01-02T00:00:00Z");
    Rule rule = expiring(ALL, new Rule.Expiration(OptionalInt.empty(), Optional.of(date), false));
    given("a/c/early", "x");
    sweep(rule);
    assertThat(storedPaths()).hasSize(1);
    clock.set(date);
    given("a/c/late", "x");
    sweep(rule);
    assertThat(storedPaths()).isEmpty();
  }

  @Test
  void onlyWhatMeetsAllOfAFilterExpires() {
    Attributes temporary = PLAIN.withTags(Map.of("kind", "temp", "other", ""));
    Stream.of("a/c/p/1", "a/c/p/2", "a/c/p/3", "a/c/q", "a/d/p/1")
        .forEach(path -> given(path, "123", temporary));
    given("a/c/p/small", "12", temporary);
    given("a/c/p/large", "1234", temporary);
    given("a/c/p/untagged", "123");
    given("a/c/p/other", "123", PLAIN.withTags(Map.of("kind", "kept")));
    given("a/c/z/1", "x");
    days(2);

    sweep(
        expiring(
            new Filter(Optional.of("p/"), TEMPORARY, OptionalLong.of(2), OptionalLong.of(4)), 1),
        expiring(Filter.ofPrefix("z"), 1));

    assertThat(storedPaths())
        .containsExactly(
            "a/c/p/large", "a/c/p/other", "a/c/p/small", "a/c/p/untagged", "a/c/q", "a/d/p/1");
  }

  @Test
  void aDynamicLargeObjectIsNotTakenForASmallOne() {
    givenDynamicLargeObject("a/c/large", "d/s");
    days(2);
    sweep(
        expiring(
            new Filter(Optional.empty(), Map.of(), OptionalLong.empty(), OptionalLong.of(9)), 1));
    assertThat(storedPaths()).containsExactly("a/c/large");
  }

  @Test
  void whatIsRewrittenOrRetaggedDuringThePassStays() {
    Attributes temporary = PLAIN.withTags(TEMPORARY);
    given("a/c/rewritten", "x", temporary);
    ObjectInfo retagged = given("a/c/retagged", "x", temporary);
    days(2);
    store.afterNextLookUp(name("a/c/rewritten"), () -> given("a/c/rewritten", "x", temporary));
    store.afterNextLookUp(retagged.name(), () -> await(store.tag(retagged, Map.of())));

    sweep(expiring(tagged(TEMPORARY), 1));

    assertThat(storedPaths()).hasSize(2);
  }

  @Test
  void aRefusalSkipsOneNameAndAnOutageEndsThePage() {
    given("a/c/1", "x");
    given("a/c/2", "x");
    days(2);
    store.afterNextLookUp(name("a/c/1"), failingWith(new Conflict("a symlink")));
    sweep(expiring(ALL, 1));
    assertThat(storedPaths()).containsExactly("a/c/1");

    store.afterNextLookUp(name("a/c/1"), failingWith(new DiskFailed()));
    assertThatThrownBy(() -> sweep(expiring(ALL, 1))).isInstanceOf(DiskFailed.class);
  }

  @Test
  void whereVersionsAreKeptExpiryLeavesOneAndItsMarker() {
    configure(Versioning::enabled);
    given("a/c/o", "1");
    days(2);
    sweep(expiring(ALL, 1));
    days(2);
    sweep(expiring(ALL, 1), LONE_MARKERS);
    assertThat(history()).containsExactly("marker", "1");
  }

  @Test
  void anOldVersionsDaysCountFromItsSuccessor() {
    configure(Versioning::enabled);
    given("a/c/o", "1");
    given("a/c/o", "2");
    days(30);
    given("a/c/o", "3");
    days(1);
    sweep(removingOld(ALL, 5, 0));
    assertThat(history()).containsExactly("3", "2");
    days(5);
    sweep(removingOld(ALL, 5, 0));
    assertThat(history()).containsExactly("3");
  }

  @Test
  void theNewestOldVersionsStayAndMarkersDoNotCountAmongThem() {
    configure(Versioning::enabled);
    Stream.of("1", "2", "3", "4").forEach(content -> given("a/c/o", content));
    await(store.delete(name("a/c/o")));
    await(store.delete(name("a/c/o")));
    Stream.of("5", "6", "7", "8").forEach(content -> given("a/c/p", content));
    days(2);
    sweep(removingOld(ALL, 1, 2));
    assertThat(history()).containsExactly("marker", "marker", "4", "3", "8", "7", "6");
  }

  @Test
  void anOldVersionIsJudgedByItsOwnTags() {
    configure(Versioning::enabled);
    given("a/c/o", "1");
    given("a/c/o", "2", PLAIN.withTags(TEMPORARY));
    given("a/c/o", "3", PLAIN.withTags(TEMPORARY));
    days(2);
    sweep(removingOld(tagged(TEMPORARY), 1, 0));
    assertThat(history()).containsExactly("3", "1");
  }

  @Test
  void aLockedVersionStaysUntilItsLockEnds() {
    configure(off -> off.enabled().locked(Optional.empty()));
    ObjectInfo held = given("a/c/o", "1");
    ObjectInfo retained = given("a/c/o", "2");
    given("a/c/o", "3");
    given("a/c/o", "4");
    Retention governance =
        new Retention(Retention.Mode.GOVERNANCE, clock.instant().plus(Duration.ofDays(9)));
    await(store.versions().setLegalHold(held.name(), held.versionId(), true));
    await(
        store
            .versions()
            .setRetention(held.name(), retained.versionId(), Optional.of(governance), false));

    days(2);
    sweep(removingOld(ALL, 1, 0));
    assertThat(history()).containsExactly("4", "2", "1");
    days(9);
    sweep(removingOld(ALL, 1, 0));
    assertThat(history()).containsExactly("4", "1");
  }

  @Test
  void aMarkerThatHidesNothingGoesAtOnceOrAfterTheRulesDays() {
    configure(Versioning::enabled);
    await(store.delete(name("a/c/o")));
    sweep(expiring(ALL, 1));
    assertThat(history()).containsExactly("marker");
    days(2);
    sweep(expiring(ALL, 1));
    assertThat(history()).isEmpty();

    await(store.delete(name("a/c/o")));
    sweep(LONE_MARKERS);
    assertThat(history()).isEmpty();
  }

  @Test
  void aMarkerAtTheEndOfAPageStillHidesItsVersion() {
    configure(Versioning::enabled);
    given("a/c/a", "1");
    given("a/c/b", "2");
    await(store.delete(name("a/c/b")));
    sweep(LONE_MARKERS);
    assertThat(history()).containsExactly("1", "marker", "2");
  }

  @Test
  void oldUploadsUnderThePrefixAreAborted() {
    Stream.of("a/c/p1", "a/c/p2", "a/c/p3", "a/c/q").forEach(this::startUpload);
    days(2);
    startUpload("a/c/p4");
    sweep(aborting(Filter.ofPrefix("p"), 1));
    assertThat(await(multiparts.list(permit(owner, Operation.LIST, "a/c"), CONTAINER, "", "")))
        .extracting(upload -> upload.name().object())
        .containsExactly("p4", "q");
  }

  /** The position goes through its stored form after each page, as it does across a restart. */
  private void sweep(Rule... rules) {
    Optional<LifecyclePosition> next = Optional.of(LifecyclePosition.start(clock.instant()));
    while (next.isPresent()) {
      LifecyclePosition stored = LifecyclePosition.decode(next.get().encode());
      next = await(pass.advance(CONTAINER, new Lifecycle(List.of(rules)), stored, PAGE));
    }
  }

  private void startUpload(String path) {
    await(
        multiparts.start(
            permit(owner, WRITE, path), name(path), PLAIN, Protection.NONE, Optional.empty()));
  }

  private void configure(UnaryOperator<Versioning> change) {
    await(store.versions().configure(CONTAINER, change));
  }

  private void days(int count) {
    clock.advance(Duration.ofDays(count));
  }

  /** The content of each version in the container, in the listing's order. */
  private List<String> history() {
    return await(store.versions().list(CONTAINER, VersionQuery.ofPrefix("", 99))).stream()
        .map(VersionEntry.OfVersion.class::cast)
        .map(
            entry ->
                await(store.versions().find(CONTAINER.withObject(entry.name()), entry.versionId()))
                    .orElseThrow())
        .map(
            version ->
                version instanceof ObjectInfo object
                    ? Calls.text(store.read(object, List.of(ByteRange.all(object.size()))))
                    : "marker")
        .toList();
  }
}
