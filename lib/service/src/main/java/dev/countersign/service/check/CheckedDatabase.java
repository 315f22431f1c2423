package dev.countersign.service.check;

import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.SettingException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * A database that answers, and that is empty or holds this service's tables.
 *
 * @param sharesSessions whether a pooler in transaction mode stands before it
 */
public record CheckedDatabase(
    DatabaseSettings settings, boolean hasTables, boolean sharesSessions) {

  /** The first column of each row, as text. Before the first start there are no rows. Blocks. */
  public List<String> column(String query, String... parameters) {
    if (!hasTables) {
      return List.of();
    }
    try (Connection connection = settings.connect()) {
      return Queries.column(connection, query, parameters);
    } catch (SQLException e) {
      throw new SettingException(
          DatabaseSettings.URL, "names a database that cannot be read: " + e.getMessage());
    }
  }
}
