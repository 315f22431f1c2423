package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.MANAGE;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContainersTest extends ObjectsFixture {
  @Test
  void changesAreMergedIntoMetadataAndAnEmptyValueRemovesItsName() {
    assertThat(await(putContainer("a/new", Map.of("a", "1", "b", "1")))).isTrue();
    assertThat(await(putContainer("a/new", Map.of("b", "2", "c", "2")))).isFalse();
    await(update("a/new", Map.of("a", "")));
    assertThat(await(describe("a/new", false)).info().metadata())
        .isEqualTo(Map.of("b", "2", "c", "2"));
  }

  @Test
  void theLimitsHoldForWhatChangesAddUpTo() {
    await(update("a/c", IntStream.range(0, 90).boxed().collect(toMap(i -> "n" + i, i -> "v"))));
    assertFails(InvalidInputException.class, () -> update("a/c", Map.of("more", "v")));
    await(update("a/c", Map.of("more", "v", "n0", "")));
  }

  @Test
  void onlyAPutMakesAContainerAndOnlyWithANameThatCanBeListed() {
    assertFails(NoSuchContainer.class, () -> update("a/none", Map.of()));
    assertFails(NoSuchContainer.class, () -> describe("a/none", false));
    assertFails(Invalid.class, () -> putContainer("a/line\nbreak", Map.of()));
  }

  @Test
  void totalsAreCountedOnlyWhenAskedFor() {
    given("a/c/o", "123");
    assertThat(await(describe("a/c", true)).totals()).contains(new Totals(1, 3));
    assertThat(await(describe("a/c", false)).totals()).isEmpty();
  }

  @Test
  void anAccountShowsTheOperatorsQuotaWhichItsOwnerCannotSet() {
    Permit ownership = permit(owner, MANAGE, "a");
    accounts.limit("a", 500);
    await(containers.updateAccount(ownership, name("a"), Map.of("note", "1")));
    assertFails(
        Forbidden.class,
        () -> containers.updateAccount(ownership, name("a"), Map.of("quota-bytes", "9")));
    assertThat(await(containers.describeAccount(permit(owner, LIST, "a"), name("a"))).metadata())
        .isEqualTo(Map.of("note", "1", "quota-bytes", "500"));
  }

  @ParameterizedTest
  @CsvSource({"0, ''", "1, c", "2, c d", "9, c d e"})
  void reservedContainersAreLeftOutWithoutShorteningThePage(int limit, String names) {
    givenContainer("a/" + Name.RESERVED_PREFIX + "1", Map.of());
    givenContainer("a/e", Map.of());
    List<Entry> page =
        await(
            containers.listContainers(
                permit(owner, LIST, "a"), name("a"), ListingQuery.ofPrefix("", limit)));
    assertThat(String.join(" ", page.stream().map(Entry::name).toList())).isEqualTo(names);
  }

  @Test
  void nothingButTheCorsSettingsIsShownWithoutAPermit() {
    givenContainer("a/c", Map.of("access-control-allow-origin", "*", "secret", "1"));
    assertThat(await(containers.corsSettings(name("a/c"))))
        .containsOnlyKeys("access-control-allow-origin");
    assertThat(await(containers.corsSettings(name("a/none")))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "quota-bytes, -1",
    "quota-bytes, 1k",
    "quota-count, 1.5",
    "quota-count, 9999999999999999999"
  })
  void aQuotaMustBeAWholeNumber(String quota, String value) {
    assertFails(InvalidInputException.class, () -> putContainer("a/c", Map.of(quota, value)));
    assertFails(InvalidInputException.class, () -> update("a/c", Map.of(quota, value)));
  }

  private Uni<Boolean> putContainer(String path, Map<String, String> changes) {
    return containers.put(permit(owner, MANAGE, path), name(path), changes);
  }

  private Uni<Void> update(String path, Map<String, String> changes) {
    return containers.update(permit(owner, MANAGE, path), name(path), changes);
  }

  private Uni<Containers.Described> describe(String path, boolean withTotals) {
    return containers.describe(permit(owner, LIST, path), name(path), withTotals);
  }
}
