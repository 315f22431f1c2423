package dev.countersign.it.stores;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.FullSuite;
import org.junit.jupiter.api.AfterEach;

@FullSuite
class SeaweedFsStoreIT extends S3OfFoldersContract {
  @Override
  Backend backend() {
    return Backend.seaweedfs();
  }

  @Override
  boolean keepsBytesOfFolders() {
    return false;
  }

  /** Each bucket takes some of a limited number of volumes. */
  @AfterEach
  void freeVolumes() {
    if (owner().head(container).statusCode() != 404) {
      direct.deleteBucket(request -> request.bucket(name));
    }
  }
}
