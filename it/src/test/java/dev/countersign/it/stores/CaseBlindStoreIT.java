package dev.countersign.it.stores;

import dev.countersign.it.names.NamedStores;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;

/** rclone over a remote that ignores case, as OneDrive does. */
@FullSuite
class CaseBlindStoreIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.WEBDAV;
  }

  @Override
  Account account() {
    return NamedStores.account(NamedStores.Kind.BLIND_BEHIND_RCLONE);
  }

  @Override
  boolean takesAnyName() {
    return false;
  }
}
