package dev.countersign.cp.store;

import dev.countersign.cp.store.routed.StoreTestbed;
import java.util.Set;

class MinioContractIT extends BackendContract {
  MinioContractIT(StoreTestbed testbed) {
    super(testbed);
  }

  @Override
  Store open() {
    return openS3("PEER_MINIO");
  }

  @Override
  Set<Limit> limits() {
    return Set.of(Limit.NAMES_FORM_A_TREE, Limit.LISTS_NO_TOTALS);
  }
}
