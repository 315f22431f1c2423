package dev.countersign.cp.store.local;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.testing.Beans;

/** Opens the local store, whose classes no other package can see. */
public final class LocalStores {
  private LocalStores() {}

  public static Store open(Beans beans) {
    DataDir claimed =
        beans
            .get(DataDirClaim.class)
            .claim(beans.get(CpSettings.class), beans.get(Sql.class), beans.get(StoreLock.class));
    return beans.bind(DataDir.class, claimed).get(LocalStore.class);
  }
}
