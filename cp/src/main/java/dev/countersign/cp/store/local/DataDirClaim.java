package dev.countersign.cp.store.local;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sql.Sql;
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
  DataDir claim(CpSettings settings, Sql sql, StoreLock lock) {
    DataDir dir = new DataDir(settings.dataDir().orElseThrow());
    try {
      lock.take();
      pair(dir, sql);
      lock.keep();
    } catch (SettingException e) {
      Launcher.refuse(e);
    } catch (IOException e) {
      Launcher.refuse(refusal("cannot be used: " + e));
    }
    return dir;
  }

  /** Writes nothing to a folder that it refuses. */
  private static void pair(DataDir dir, Sql sql) throws IOException {
    Row store = sql.rows("select id, holder from local_store").await().indefinitely().get(0);
    String id = store.getUUID("id").toString();
    Optional<String> found = dir.storeId();
    if (found.isPresent() && !found.get().equals(id)) {
      throw refusal(
          "belongs to another database; this one's folder has a store-id file that holds " + id);
    }
    if (found.isEmpty() && store.getUUID("holder") != null) {
      throw refusal(
          "is not this database's folder, which has a store-id file that holds %s; is its volume mounted?"
              .formatted(id));
    }
    if (found.isEmpty() && dir.hasBlobs()) {
      throw refusal("holds objects' files that this new database knows nothing of");
    }
    dir.open();
    if (found.isEmpty()) {
      dir.writeStoreId(id);
    }
  }

  private static SettingException refusal(String complaint) {
    return new SettingException(CpSettings.DATA_DIR, complaint);
  }
}
