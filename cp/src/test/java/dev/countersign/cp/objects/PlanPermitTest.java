package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.NameRules;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import org.junit.jupiter.api.Test;

class PlanPermitTest extends ObjectsFixture {
  @Test
  void itNamesWhatThePlanCopiesAndRemoves() {
    given("a/c/dir/o", "x");

    PlanPermit permit = await(move("a/c/dir/", "a/d/new/"));

    assertThat(permit.copies())
        .containsExactly(new PlanPermit.Copy(name("a/c/dir/"), name("a/d/new/"), true));
    assertThat(permit.removed()).containsExactly(name("a/c/dir/"));
  }

  @Test
  void aPlanDoesNotStartWithAPermitForLess() {
    given("a/c/dir/o", "x");
    given("a/c/dir/p", "x");
    Plan plan = await(folders.deletion(owner, name("a/c/dir/")));

    assertFails(IllegalStateException.class, () -> plan.run(permit(owner, DELETE, "a/c/dir/o")));
    assertThat(storedPaths()).hasSize(2);
  }

  @Test
  void aShallowCopyNeedsASourceThatTheCallerMayOpen() {
    allow("a/c", READ, LIST, WRITE);
    allow("a/c/dir/", READ);

    assertFails(
        Forbidden.class, () -> folders.shallowCopy(consumer(), name("a/c/dir/"), name("a/c/new/")));
  }

  @Test
  void aShallowCopyOntoAnotherSpellingOfItsSourceIsRefused() {
    nameRules = NameRules.UNKNOWN;

    assertFails(
        Conflict.class, () -> folders.shallowCopy(owner, name("a/c/dir/"), name("a/c/DIR/")));
  }

  @Test
  void aFolderThatBecomesAContainerLeavesNoMarkerBehindAndLosesNoBytes() {
    given("a/c/dir/", "");
    given("a/c/dir/o", "x");
    given("a/c/odd/", "bytes");

    await(move("a/c/dir/", "a/new"));
    await(move("a/c/odd/", "a/newer"));

    assertThat(storedPaths()).containsExactly("a/c/odd/", "a/new/o");
  }

  private Uni<PlanPermit> move(String from, String to) {
    return folders
        .move(owner, name(from), name(to), TransferConditions.NONE)
        .chain(plan -> folders.carryOut(owner, plan));
  }
}
