package dev.countersign.stack.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresTest {
  @TempDir static Path folder;
  private static Supervisor supervisor;
  private static Database one;
  private static Database other;

  @BeforeAll
  static void start() throws IOException {
    supervisor = new Supervisor(folder);
    Postgres postgres = Postgres.start(folder.resolve("a private folder"), supervisor);
    one = postgres.database("one");
    other = postgres.database("other");
  }

  @AfterAll
  static void stop() {
    supervisor.close();
  }

  @ParameterizedTest
  @CsvSource({
    "listen_addresses, 127.0.0.1",
    "server_encoding, UTF8",
    "fsync, on",
    "synchronous_commit, on",
    "is_superuser, off"
  })
  void isLocalDurableAndUnprivileged(String setting, String value) throws SQLException {
    try (Connection connection = one.connect();
        Statement sql = connection.createStatement();
        ResultSet row = sql.executeQuery("SHOW " + setting)) {
      assertThat(row.next()).isTrue();
      assertThat(row.getString(1)).isEqualTo(value);
    }
  }

  @Test
  void refusesAWrongPassword() {
    assertThatThrownBy(new Database(one.port(), "one", other.password())::connect)
        .hasMessageContaining("password authentication failed");
  }

  @Test
  void keepsEachRoleOutOfTheOthersDatabase() {
    assertThatThrownBy(
            () -> DriverManager.getConnection("jdbc:" + other.url(), one.name(), one.password()))
        .hasMessageContaining("permission denied for database");
  }
}
