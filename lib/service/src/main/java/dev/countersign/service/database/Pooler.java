package dev.countersign.service.database;

import jakarta.inject.Singleton;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashSet;
import java.util.Set;
import javax.sql.DataSource;

/**
 * Finds out, as the service starts, whether a pooler in transaction mode stands before PostgreSQL.
 * Behind one, nothing outlasts a transaction: no prepared statement, LISTEN or session's lock.
 */
@Singleton
public class Pooler {
  private static final int ROUNDS = 8;

  private final boolean sharesSessions;

  Pooler(DataSource source) throws SQLException {
    try (Connection one = source.getConnection();
        Connection other = source.getConnection()) {
      sharesSessions = sharesSessions(one, other);
    }
  }

  public boolean sharesSessions() {
    return sharesSessions;
  }

  /**
   * Two connections that have a session each meet exactly two server processes. A pooler gives both
   * the process that was freed last, or gives each of them several in turn.
   */
  public static boolean sharesSessions(Connection one, Connection other) throws SQLException {
    Set<Integer> metByOne = new HashSet<>();
    Set<Integer> metByOther = new HashSet<>();
    for (int round = 0; round < ROUNDS; round++) {
      metByOne.add(serverProcess(one));
      metByOne.add(serverProcess(one));
      metByOther.add(serverProcess(other));
    }
    return metByOne.size() > 1 || metByOther.size() > 1 || metByOne.equals(metByOther);
  }

  private static int serverProcess(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("select pg_backend_pid()")) {
      row.next();
      return row.getInt(1);
    }
  }
}
