package dev.countersign.it.stores;

import dev.countersign.it.support.Stores;

class LocalStoreIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.LOCAL;
  }
}
