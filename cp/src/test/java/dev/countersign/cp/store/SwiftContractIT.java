package dev.countersign.cp.store;

import static dev.countersign.cp.testing.Calls.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.routed.StoreTestbed;
import dev.countersign.stack.host.Polling;
import java.time.Duration;
import java.util.List;
import java.util.Set;

class SwiftContractIT extends BackendContract {
  SwiftContractIT(StoreTestbed testbed) {
    super(testbed);
  }

  @Override
  Store open() {
    return openBackend(
        "swift:" + variable("PEER_SWIFT_AUTH"),
        variable("PEER_SWIFT_USER"),
        variable("PEER_SWIFT_KEY"));
  }

  @Override
  Set<Limit> limits() {
    return Set.of(Limit.ACCOUNT_TOTALS_LAG, Limit.LISTS_EXPIRED_OBJECTS, Limit.SKIPS_CHILDREN);
  }

  /** Swift goes by its own clock, and refuses a time that has passed. */
  @Override
  void putExpired(Store store, List<Name> names) {
    for (Name name : names) {
      await(
          store.put(
              name, Upload.of(expiringIn(Duration.ofSeconds(4)), new byte[1], Precondition.NONE)));
    }
    Name last = names.get(names.size() - 1);
    assertThat(Polling.until(Duration.ofMinutes(1), () -> await(store.object(last)).isEmpty()))
        .as("the object expires")
        .isTrue();
  }
}
