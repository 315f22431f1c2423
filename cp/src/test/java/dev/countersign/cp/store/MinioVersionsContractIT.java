package dev.countersign.cp.store;

import dev.countersign.cp.store.routed.StoreTestbed;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("full")
@ExtendWith(StoreTestbed.Shared.class)
class MinioVersionsContractIT extends S3VersionsContract {
  private final StoreTestbed testbed;

  MinioVersionsContractIT(StoreTestbed testbed) {
    this.testbed = testbed;
  }

  @Override
  Store open() {
    return testbed.open(BackendContract.peerSettings("MINIO", account));
  }
}
