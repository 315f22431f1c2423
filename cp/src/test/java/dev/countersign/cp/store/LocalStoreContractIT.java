package dev.countersign.cp.store;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.routed.StoreTestbed;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(StoreTestbed.Shared.class)
class LocalStoreContractIT extends StoreContract {
  private final StoreTestbed testbed;

  LocalStoreContractIT(StoreTestbed testbed) {
    this.testbed = testbed;
  }

  @Override
  Store open() {
    return testbed.open(Map.of(CpSettings.DATA_DIR, testbed.folder.resolve("data").toString()));
  }
}
