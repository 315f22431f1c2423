package dev.countersign.stack.postgres;

import dev.countersign.stack.host.Ports;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** A database on the loopback address, owned by a role of the same name. */
public record Database(int port, String name, String password) {
  public String url() {
    return "postgresql://" + Ports.HOST + ":" + port + "/" + name;
  }

  public Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:" + url(), name, password);
  }

  @Override
  public String toString() {
    return url();
  }
}
