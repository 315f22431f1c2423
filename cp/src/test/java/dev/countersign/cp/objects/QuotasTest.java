package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.MemoryStore;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.OverQuota;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Versioning;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuotasTest extends ObjectsFixture {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUploadMayFillAQuotaButNotPassIt(boolean isTheAccounts) {
    if (isTheAccounts) {
      accounts.limit("a", 10);
    } else {
      givenContainer("a/c", Map.of("quota-bytes", "10"));
    }
    given(isTheAccounts ? "a/d/there" : "a/c/there", "1234");
    assertFails(OverQuota.class, () -> put(owner, "a/c/o", unread(7, false)));
    assertFails(OverQuota.class, () -> put(owner, "a/c/o", ofUnknownLength("1234", "567")));
    await(put(owner, "a/c/o", ofUnknownLength("12", "3")));
    await(put(owner, "a/c/p", upload("123")));
    assertFails(OverQuota.class, () -> put(owner, "a/c/q", upload("1")));
  }

  @Test
  void aCountAdmitsNoFurtherObjectEvenIfItIsEmpty() {
    givenContainer("a/c", Map.of("quota-count", "1"));
    await(put(owner, "a/c/first", upload("x")));
    assertFails(OverQuota.class, () -> put(owner, "a/c/second", upload("")));
  }

  @Test
  void aCopyCountsAsAnUpload() {
    given("a/c/o", "1234");
    accounts.limit("a", 7);
    assertFails(OverQuota.class, () -> copy(owner, transfer("a/c/o", "a/d/copy")));
  }

  @Test
  void aMoveCountsOnlyWhereItEnters() {
    given("a/c/o", "1234");
    accounts.limit("a", 4);
    accounts.limit("b", 3);
    givenContainer("a/c", Map.of("quota-bytes", "4"));
    givenContainer("a/d", Map.of("quota-bytes", "3"));
    allow("b/c", WRITE);
    await(move(owner, transfer("a/c/o", "a/c/p")));
    assertFails(OverQuota.class, () -> move(owner, transfer("a/c/p", "a/d/p")));
    assertFails(OverQuota.class, () -> move(ownerWithToken(), transfer("a/c/p", "b/c/p")));
    givenContainer("a/d", Map.of("quota-bytes", "4"));
    await(move(owner, transfer("a/c/p", "a/d/p")));
    assertThat(storedPaths()).containsExactly("a/d/p");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatLeavesAVersionBehindCountsAsAnAddition(boolean isTheAccounts) {
    given("a/c/o", "1234");
    if (isTheAccounts) {
      accounts.limit("a", 8);
    } else {
      givenContainer("a/c", Map.of("quota-bytes", "8"));
    }
    await(store.versions().configure(name("a/c"), Versioning::enabled));
    await(move(owner, transfer("a/c/o", "a/c/p")));

    assertFails(OverQuota.class, () -> move(owner, transfer("a/c/p", "a/c/q")));
    assertFails(OverQuota.class, () -> update("a/c/p"));
    await(store.delete(name("a/c/p")));
    assertFails(OverQuota.class, () -> put(owner, "a/c/r", upload("1")));
    await(store.versions().remove(name("a/c/o"), Version.NULL_ID, false));
    await(put(owner, "a/c/r", upload("1")));
  }

  @Test
  void newAttributesTakeNoRoomUntilVersioningIsEnabled() {
    given("a/c/o", "1234");
    accounts.limit("a", 4);
    await(update("a/c/o"));

    await(store.versions().configure(name("a/c"), Versioning::enabled));
    assertFails(OverQuota.class, () -> update("a/c/o"));
  }

  /** Another client of a backend can have written anything there. */
  @Test
  void aMalformedQuotaInTheStoreSetsNoLimit() {
    givenContainer("a/c", Map.of("quota-bytes", "none"));
    assertThat(await(put(owner, "a/c/o", upload("123"))).size()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQuotaRefusesWritesWhereTheStoreHasStoppedCounting(boolean isTheAccounts) {
    Totals cutOff = new Totals(Totals.MAX_COUNTED, 0);
    Store counting =
        new MemoryStore(clock) {
          @Override
          public boolean keepsTotals(String account) {
            return false;
          }

          @Override
          public Uni<Totals> totals(Name container) {
            return Uni.createFrom().item(cutOff);
          }

          @Override
          public Uni<AccountInfo> account(String account) {
            return Uni.createFrom().item(new AccountInfo(1, cutOff, Map.of()));
          }
        };
    Quotas quotas = new Quotas(counting, accounts, new MemoryUploads());
    await(counting.putContainer(name("a/c"), UnaryOperator.identity()));
    await(quotas.admit(name("a/c/o"), upload("x")));
    if (isTheAccounts) {
      accounts.limit("a", 1000);
    } else {
      await(counting.putContainer(name("a/c"), former -> Map.of("quota-bytes", "1000")));
    }
    assertFails(OverQuota.class, () -> quotas.admit(name("a/c/o"), upload("x")));
  }

  private Uni<Void> update(String path) {
    return writes.update(permit(owner, WRITE, path), name(path), AttributeChanges.none());
  }

  private static Upload ofUnknownLength(String... chunks) {
    Multi<Buffer> body = Multi.createFrom().items(chunks).map(Buffer::buffer);
    return new Upload(PLAIN, body, OptionalLong.empty(), Optional.empty(), Precondition.NONE);
  }
}
