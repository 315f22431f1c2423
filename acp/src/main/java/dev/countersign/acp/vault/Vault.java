package dev.countersign.acp.vault;

import static java.util.Objects.requireNonNull;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.interceptor.Interceptor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Encrypts and decrypts stored secrets. Its keys are opened at the start, before anything else. */
@Singleton
public class Vault {
  /** Replicas that start together must agree on one key. */
  private static final String LOCK = "lock table data_keys in exclusive mode";

  private static final int ID_BYTES = 6;
  private static final int KEY_BYTES = 32;

  private final Database database;
  private final KeyWrapper wrapper;
  private volatile @Nullable KeyRing ring;

  Vault(Database database, AcpSettings settings) {
    this.database = database;
    this.wrapper = KeyWrapper.of(settings);
  }

  /** The context says whose secret this is and what for. It opens under no other. */
  public String encrypt(String text, String context) {
    return requireNonNull(ring).encrypt(text, context);
  }

  /** Empty if the ciphertext was changed, or its key cannot be opened. */
  public Optional<String> decrypt(String ciphertext, String context) {
    return requireNonNull(ring).decrypt(ciphertext, context);
  }

  void open(@Observes @Priority(Interceptor.Priority.APPLICATION) StartupEvent start) {
    ring =
        database
            .write(() -> lock().chain(() -> DataKeyRow.<DataKeyRow>listAll()).chain(this::ringOf))
            .await()
            .indefinitely();
  }

  /**
   * Wraps each key anew, so that a replaced secret no longer opens it. A key that does not open is
   * left as it is, since the operator may yet put an old secret back.
   */
  private Uni<KeyRing> ringOf(List<DataKeyRow> rows) {
    Map<String, String> keys = new HashMap<>();
    for (DataKeyRow row : rows) {
      wrapper.unwrap(List.of(row.wrappings)).ifPresent(key -> keep(row, key, keys));
    }
    if (!keys.isEmpty()) {
      return Uni.createFrom().item(new KeyRing(keys));
    }
    DataKeyRow made = new DataKeyRow();
    made.id = Secrets.random(ID_BYTES);
    keep(made, Secrets.random(KEY_BYTES), keys);
    return made.persist().replaceWith(new KeyRing(keys));
  }

  private void keep(DataKeyRow row, String key, Map<String, String> keys) {
    row.wrappings = wrapper.wrap(key).toArray(String[]::new);
    keys.put(row.id, key);
  }

  private static Uni<Integer> lock() {
    return NativeSql.of(LOCK).update();
  }
}
