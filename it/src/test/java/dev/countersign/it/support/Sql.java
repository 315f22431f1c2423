package dev.countersign.it.support;

import dev.countersign.stack.postgres.Database;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A look into a server's database, as that server's own role. */
public record Sql(Database database) {
  public Connection connect() throws SQLException {
    return database.connect();
  }

  /** Runs a statement, and returns the first column of any rows as text. */
  public List<String> run(String statement, Object... parameters) {
    try (Connection connection = connect();
        PreparedStatement prepared = connection.prepareStatement(statement)) {
      for (int i = 0; i < parameters.length; i++) {
        prepared.setObject(i + 1, parameters[i]);
      }
      List<String> values = new ArrayList<>();
      if (prepared.execute()) {
        ResultSet rows = prepared.getResultSet();
        while (rows.next()) {
          values.add(rows.getString(1));
        }
      }
      return values;
    } catch (SQLException e) {
      throw new IllegalStateException(statement, e);
    }
  }

  public long count(String table) {
    return number("SELECT count(*) FROM " + table);
  }

  public long number(String query, Object... parameters) {
    return Long.parseLong(run(query, parameters).get(0));
  }

  /** Every row of every table, a line each. Binary columns are in hexadecimal. */
  public String dump() {
    return run(
            """
            SELECT format('%I.%I', schemaname, tablename) FROM pg_tables
            WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1""")
        .stream()
        .flatMap(table -> run("SELECT t::text FROM " + table + " t ORDER BY 1").stream())
        .collect(Collectors.joining("\n"));
  }
}
