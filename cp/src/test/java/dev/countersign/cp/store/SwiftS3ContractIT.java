package dev.countersign.cp.store;

import dev.countersign.cp.store.routed.StoreTestbed;
import java.util.Set;

/** The S3 store, over Swift's S3 middleware. */
class SwiftS3ContractIT extends BackendContract {
  SwiftS3ContractIT(StoreTestbed testbed) {
    super(testbed);
  }

  @Override
  Store open() {
    return openS3("PEER_S3");
  }

  @Override
  Set<Limit> limits() {
    return Set.of(Limit.LISTS_NO_TOTALS);
  }
}
