package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.READ;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.ChallengeRequired;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DeletesTest extends ObjectsFixture {
  private static final String DELETED = "deleted";

  @Test
  void aDeleteRemovesOneObjectOrOneEmptyContainer() {
    given("a/c/o", "x");
    given("a/c/other", "x");
    await(delete("a/c/o"));
    await(delete("a/d"));
    assertFails(NoSuchObject.class, () -> delete("a/c/o"));
    assertFails(NoSuchContainer.class, () -> delete("a/d"));
    assertFails(ContainerNotEmpty.class, () -> delete("a/c"));
    assertThat(storedPaths()).containsExactly("a/c/other");
  }

  @Test
  void aListIsDeletedObjectsFirstAndEachNameHasItsOutcome() {
    given("a/c/o", "x");
    given("a/d/kept", "x");
    assertThat(deleteEach(owner, "a/c", "a/d", "a/c/o", "a/c/none"))
        .isEqualTo(
            Map.of(
                "a/c/",
                DELETED,
                "a/d/",
                "ContainerNotEmpty",
                "a/c/o",
                DELETED,
                "a/c/none",
                "NoSuchObject"));
  }

  @Test
  void aConsumersListIsDeletedAsFarAsTheGuardsAllow() {
    given("a/c/open", "x");
    given("a/c/closed", "x");
    allow("a/c", DELETE);
    allow("a/c/closed", READ);
    assertThat(deleteEach(consumer(), "a/c/open", "a/c/closed", "a/c"))
        .isEqualTo(Map.of("a/c/open", DELETED, "a/c/closed", "Forbidden", "a/c/", "Forbidden"));
    assertThat(storedPaths()).containsExactly("a/c/closed");
  }

  @Test
  void aListFromSomeoneWithNoTokenIsChallengedOrRefusedAsAWhole() {
    allow("a/c", DELETE);
    assertFails(ChallengeRequired.class, () -> deletes.permitFor(anonymous(), names("a/c/o")));
    assertFails(
            Unauthenticated.class, () -> deletes.permitFor(anonymous(), names("a/c/o", "a/d/o")))
        .isNotInstanceOf(ChallengeRequired.class);
    Permit unchallenged = await(deletes.permitOnlyWhereMet(anonymous(), names("a/c/o")));
    assertThat(unchallenged.covers(DELETE, name("a/c/o"))).isFalse();
  }

  @Test
  void anOutageFailsTheWholeList() {
    given("a/c/o", "x");
    store.beforeNextChange(name("a/c/o"), failingWith(new DiskFailed()));
    assertThatThrownBy(() -> deleteEach(owner, "a/c/o", "a/d")).isInstanceOf(DiskFailed.class);
    assertThat(hasContainer("a/d")).isTrue();
  }

  private Uni<Void> delete(String path) {
    return deletes.delete(permit(owner, List.of(Deletes.need(name(path)))), name(path));
  }

  private Map<String, String> deleteEach(Caller caller, String... paths) {
    Permit permit = await(deletes.permitFor(caller, names(paths)));
    return await(deletes.deleteEach(permit, names(paths))).stream()
        .collect(toMap(outcome -> outcome.name().path(), DeletesTest::kindOf));
  }

  private static String kindOf(Deletes.Outcome outcome) {
    return outcome.refusal().map(refusal -> refusal.getClass().getSimpleName()).orElse(DELETED);
  }

  private static List<Name> names(String... paths) {
    return Stream.of(paths).map(Name::parse).toList();
  }
}
