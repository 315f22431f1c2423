package dev.countersign.cp.store.local;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.settings.Launcher;
import dev.countersign.service.settings.SettingException;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.Optional;

/**
 * Opens the data folder, but only the one that belongs to the database. With another, objects would
 * seem damaged, and the sweeper would take every file in it for an orphan.
 */
class DataDirClaim {
  @Produces
  @Singleton
  DataDir claim(CpSettings settings, Sql sql) {
    try {
      return open(settings, sql);
    } catch (SettingException fault) {
      Launcher.refuse(fault);
      throw fault;
    }
  }

  private static DataDir open(CpSettings settings, Sql sql) {
    Row store = sql.rows("select id, claimed from local_store").await().indefinitely().get(0);
    String id = store.getUUID("id").toString();
    try {
      DataDir dir = new DataDir(settings.dataDir());
      if (dir.storeId().isEmpty() && !store.getBoolean("claimed")) {
        dir.writeStoreId(id);
      }
      if (!dir.storeId().equals(Optional.of(id))) {
        throw new SettingException(
            CpSettings.DATA_DIR,
            "is not the folder that belongs to this database, whose store-id file holds "
                + id
                + "; the local store serves one process");
      }
      sql.rows("update local_store set claimed = true where not claimed").await().indefinitely();
      return dir;
    } catch (IOException e) {
      throw new SettingException(CpSettings.DATA_DIR, "cannot be used: " + e);
    }
  }
}
