package dev.countersign.service.check;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Blocking reads for the checks, which have no pool and no entities. */
final class Queries {
  private Queries() {}

  /** The first column of each row, as text. */
  static List<String> column(Connection connection, String query, String... parameters)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setString(i + 1, parameters[i]);
      }
      List<String> values = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          values.add(String.valueOf(rows.getString(1)));
        }
      }
      return values;
    }
  }

  static String value(Connection connection, String query) throws SQLException {
    return column(connection, query).get(0);
  }

  static boolean holds(Connection connection, String query) throws SQLException {
    return value(connection, query).equals("t");
  }
}
