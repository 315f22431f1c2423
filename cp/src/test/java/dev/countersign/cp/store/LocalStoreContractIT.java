package dev.countersign.cp.store;

import dev.countersign.cp.store.routed.StoreTestbed;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(StoreTestbed.Shared.class)
class LocalStoreContractIT extends StoreContract {
  private final StoreTestbed testbed;

  LocalStoreContractIT(StoreTestbed testbed) {
    this.testbed = testbed;
  }

  @Override
  Store open() {
    return testbed.local();
  }
}
