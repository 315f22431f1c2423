package dev.countersign.it.stores;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;

@FullSuite
class LocalStoreIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.LOCAL;
  }
}
