package dev.countersign.it.durability;

import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;

/** A transaction in a CP's database that keeps its locks until it is closed, and rolls back. */
final class HeldTransaction implements AutoCloseable {
  private final Sql database;
  private final Connection connection;

  HeldTransaction(Cp cp) throws SQLException {
    database = cp.database();
    connection = database.connect();
    connection.setAutoCommit(false);
  }

  /** Makes every write to the one object of this name wait in the middle of its commit. */
  static HeldTransaction locking(Cp cp, String object) throws SQLException {
    HeldTransaction held = new HeldTransaction(cp);
    held.run("select from objects where name = ? for update", object);
    return held;
  }

  void awaitWaiting(int statements) {
    String waiting =
        "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
    await().until(() -> database.count(waiting) == statements);
  }

  void run(String statement, String parameter) throws SQLException {
    try (PreparedStatement prepared = connection.prepareStatement(statement)) {
      prepared.setString(1, parameter);
      prepared.execute();
    }
  }

  @Override
  public void close() throws SQLException {
    connection.rollback();
    connection.close();
  }
}
