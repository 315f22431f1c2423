package dev.countersign.cp.guard;

import static dev.countersign.cp.testing.Calls.await;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.countersign.cp.access.AccessFixture;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.cache.LoneCaches;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Page;
import java.util.List;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardTableTest {
  private static final Scope SCOPE = new Scope("a/c/");

  /** It has no database, so a call that got past the permit would fail in another way. */
  private final GuardTable table = new GuardTable(null, new LoneCaches(), null);

  @ParameterizedTest
  @CsvSource({"MANAGE, b", "MANAGE, a/c", "LIST, a"})
  void aPermitForAnythingButTheAccountsOwnershipIsRefused(Operation operation, String path) {
    AccessFixture cp = new AccessFixture();
    Name name = Name.parse(path);
    cp.signIn("AUTH_tk1", new CpUser(1, name.account(), true));
    Caller owner = cp.identify(Optional.of("AUTH_tk1"), List.of());
    Permit permit = await(cp.access.require(owner, operation, name));

    List<ThrowingCallable> calls =
        List.of(
            () -> table.get(permit, SCOPE),
            () -> table.put(permit, SCOPE, null),
            () -> table.delete(permit, SCOPE),
            () -> table.list(permit, "a", new Page("", 1)));
    calls.forEach(
        call ->
            assertThatIllegalStateException()
                .isThrownBy(call)
                .withMessageContaining("without a permit"));
  }
}
