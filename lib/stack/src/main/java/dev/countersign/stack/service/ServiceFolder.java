package dev.countersign.stack.service;

import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.SigningKey;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.postgres.Database;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** What one service keeps on disk: its secrets, generated on first use, and the CP's objects. */
public record ServiceFolder(Service service, Path path) {
  public static final String ADMIN_USER = "admin";

  /** Every setting that the service needs in order to start. */
  public Map<String, String> settings(Endpoint endpoint, Database database) throws IOException {
    Map<String, String> settings = new HashMap<>(endpoint.settings());
    settings.put("COUNTERSIGN_DB_URL", database.url());
    settings.put("COUNTERSIGN_DB_USER", database.name());
    settings.put("COUNTERSIGN_DB_PASSWORD", database.password());
    settings.put(
        "COUNTERSIGN_SIGNING_KEY",
        PrivateFiles.keep(
            path.resolve("signing-key.pem"), () -> SigningKey.generate(Algorithm.EDDSA).toPem()));
    settings.putAll(
        switch (service) {
          case CP ->
              Map.of(
                  "COUNTERSIGN_OPERATOR_SECRET", operatorSecret(),
                  "COUNTERSIGN_DATA_DIR", PrivateFiles.folder(data()).toString());
          case ACP ->
              Map.of(
                  "COUNTERSIGN_SESSION_SECRET", secret("session-secret"),
                  "COUNTERSIGN_ADMIN_USER", ADMIN_USER,
                  "COUNTERSIGN_ADMIN_PASSWORD", adminPassword());
        });
    return settings;
  }

  public Path data() {
    return path.resolve("data");
  }

  public String operatorSecret() throws IOException {
    return secret("operator-secret");
  }

  public String adminPassword() throws IOException {
    return secret("admin-password");
  }

  /** A random secret that is kept under this name. */
  public String secret(String name) throws IOException {
    return PrivateFiles.secret(path.resolve(name));
  }
}
