package dev.countersign.cp.objects;

import static dev.countersign.cp.store.Retention.Mode.COMPLIANCE;
import static dev.countersign.cp.store.Retention.Mode.GOVERNANCE;
import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.DefaultRetention;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Period;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProtectionsTest extends VersionsFixture {
  private static final Name OBJECT = name("a/c/o");
  private static final Optional<String> CURRENT = Optional.empty();

  private final Protections protections = beans.get(Protections.class);

  ProtectionsTest() {
    configure("a/c", former -> former.locked(Optional.empty()));
    allow("a/c", READ, LIST, WRITE, DELETE);
    given("a/c/o", "x");
  }

  @Test
  void aWriterSetsNoLongRetentionThatTheOwnerCouldNotUndo() {
    for (Retention allowed : List.of(days(COMPLIANCE, 90), days(GOVERNANCE, 50_000))) {
      await(putRetained(consumer(), allowed));
    }
    Retention tooLong = days(COMPLIANCE, 91);
    given("a/c/o", "unprotected");
    assertFails(Forbidden.class, () -> putRetained(consumer(), tooLong))
        .hasMessageContaining("90 days");
    assertFails(Forbidden.class, () -> retain(consumer(), tooLong, false));
    assertFails(Forbidden.class, () -> startUpload(consumer(), "a/c/o", tooLong));
    assertThat(stored("a/c/o").protection()).isEqualTo(Protection.NONE);

    await(retain(owner, tooLong, false));
    assertThat(stored("a/c/o").protection().retention()).contains(tooLong);
  }

  @Test
  void aWriterMayGoAsFarAsADefaultInComplianceMode() {
    setDefault(GOVERNANCE, 200);
    assertFails(Forbidden.class, () -> putRetained(consumer(), days(COMPLIANCE, 200)));
    setDefault(COMPLIANCE, 200);
    await(putRetained(consumer(), days(COMPLIANCE, 200)));
    assertFails(Forbidden.class, () -> putRetained(consumer(), days(COMPLIANCE, 201)));
  }

  @Test
  void notEvenTheOwnerSetsARetentionThatIsOverOrHasNoEnd() {
    for (Retention refused :
        List.of(days(GOVERNANCE, 0), days(COMPLIANCE, 36_526), days(GOVERNANCE, 3_000_000))) {
      assertFails(InvalidInputException.class, () -> retain(owner, refused, false));
    }
    await(retain(owner, days(COMPLIANCE, 36_524), false));
  }

  @Test
  void onlyManageWeakensAProtection() {
    await(retain(consumer(), days(GOVERNANCE, 10), false));
    await(hold(consumer(), true));

    assertFails(VersionLocked.class, () -> retain(consumer(), days(GOVERNANCE, 1), false));
    assertFails(Forbidden.class, () -> retain(consumer(), days(GOVERNANCE, 1), true));
    assertFails(Forbidden.class, () -> hold(consumer(), false));

    await(retain(owner, days(GOVERNANCE, 1), true));
    await(hold(owner, false));
    assertThat(await(protections.of(permit(owner, READ, "a/c/o"), OBJECT, CURRENT)))
        .isEqualTo(protection(days(GOVERNANCE, 1)));
  }

  @Test
  void aCopyAndARestoreDoNotInheritAProtection() {
    ObjectInfo locked = await(putRetained(owner, days(COMPLIANCE, 1000)));
    assertThat(await(restore(consumer(), locked)).protection()).isEqualTo(Protection.NONE);
    await(putRetained(owner, days(COMPLIANCE, 1000)));
    assertThat(await(copy(consumer(), transfer("a/c/o", "a/c/copy"))).protection())
        .isEqualTo(Protection.NONE);
  }

  @Test
  void aContainerWithoutObjectLockSaysSo() {
    given("a/d/o", "x");
    assertFails(
        NoObjectLock.class,
        () -> protections.of(permit(owner, READ, "a/d/o"), name("a/d/o"), CURRENT));
    assertFails(NoObjectLock.class, () -> startUpload(owner, "a/d/o", days(GOVERNANCE, 1)));
  }

  private void setDefault(Retention.Mode mode, int days) {
    DefaultRetention rule = new DefaultRetention(mode, Period.ofDays(days));
    configure("a/c", former -> former.locked(Optional.of(rule)));
  }

  private Uni<ObjectInfo> putRetained(Caller caller, Retention retention) {
    return put(caller, "a/c/o", upload("x").withProtection(protection(retention)));
  }

  private Uni<?> startUpload(Caller caller, String path, Retention retention) {
    return multiparts.start(
        permit(caller, WRITE, path), name(path), PLAIN, protection(retention), Optional.empty());
  }

  private Uni<?> retain(Caller caller, Retention retention, boolean bypass) {
    Permit permit = permit(caller, List.of(Protections.needToRetain(OBJECT, bypass)));
    return protections.retain(permit, OBJECT, CURRENT, Optional.of(retention), bypass);
  }

  private Uni<?> hold(Caller caller, boolean held) {
    Permit permit = permit(caller, List.of(Protections.needToHold(OBJECT, held)));
    return protections.hold(permit, OBJECT, CURRENT, held);
  }

  private Retention days(Retention.Mode mode, int days) {
    return new Retention(mode, clock.instant().plus(Duration.ofDays(days)));
  }

  private static Protection protection(Retention retention) {
    return Protection.NONE.withRetention(Optional.of(retention));
  }
}
