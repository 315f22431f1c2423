package dev.countersign.service.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.pgclient.SslMode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseSettingsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "'', false, false",
    "?sslmode=disable, false, false",
    "'', true, true",
    "?sslmode=require, false, true",
    "?sslmode=prefer, true, true",
    "?sslmode=verify-ca, true, true",
    "?sslmode=verify-full, false, true"
  })
  void bothDriversUseTlsOrNeitherDoes(String query, boolean hasCa, boolean tls) throws IOException {
    DatabaseSettings settings = read(query, hasCa);

    assertThat(settings.connectOptions().getSslMode())
        .isEqualTo(tls ? SslMode.VERIFY_CA : SslMode.DISABLE);
    assertThat(jdbcUrl(settings)).contains(tls ? "sslmode=require&sslfactory=" : "sslmode=disable");
  }

  @ParameterizedTest
  @CsvSource({
    "?sslmode=verify_full, true, COUNTERSIGN_DB_URL must have sslmode=verify-full",
    "?sslMode=verify-full, false, COUNTERSIGN_DB_URL takes one parameter for TLS",
    "?ssl=true, false, COUNTERSIGN_DB_URL takes one parameter for TLS",
    "?sslmode=require&sslmode=disable, false, COUNTERSIGN_DB_URL takes one parameter for TLS",
    "?sslmode=require&sslrootcert=ca.pem, false, name CAs in COUNTERSIGN_DB_CA_FILE",
    "?sslmode=verify-ca, false, COUNTERSIGN_DB_CA_FILE is not set",
    "?sslmode=disable, true, COUNTERSIGN_DB_CA_FILE is set",
    "?secret, false, COUNTERSIGN_DB_URL has a malformed"
  })
  void whatWouldNotVerifyAsItSeemsToIsRefused(String query, boolean hasCa, String complaint) {
    assertThatThrownBy(() -> read(query, hasCa))
        .hasMessageContaining(complaint)
        .hasMessageNotContaining("secret");
  }

  @Test
  void otherParametersReachBothDrivers() throws IOException {
    DatabaseSettings settings = read("?sslmode=require&application_name=cp", false);

    assertThat(settings.connectOptions().getProperties())
        .containsEntry("application_name", "cp")
        .doesNotContainKey("extra_float_digits");
    assertThat(jdbcUrl(settings)).contains("&application_name=cp");
  }

  private static String jdbcUrl(DatabaseSettings settings) {
    return settings.quarkusProperties().get("quarkus.datasource.jdbc.url");
  }

  private DatabaseSettings read(String query, boolean hasCa) throws IOException {
    Path ca = Files.writeString(folder.resolve("ca.pem"), CaFileTest.PEM);
    return new DatabaseSettings(
        new Environment(
            Map.of(
                "COUNTERSIGN_DB_URL",
                "postgresql://db.example/cp" + query,
                "COUNTERSIGN_DB_CA_FILE",
                hasCa ? ca.toString() : "",
                "COUNTERSIGN_DB_USER",
                "cp",
                "COUNTERSIGN_DB_PASSWORD",
                "password")));
  }
}
