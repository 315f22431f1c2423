package dev.countersign.stack.postgres;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.StackException;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** An embedded PostgreSQL: on loopback only, with passwords, UTF-8 and durable commits. */
public final class Postgres {
  private static final String SUPERUSER = "postgres";

  private final Path folder;
  private final Database own;
  private final Child server;

  private Postgres(Path folder, Database own, Child server) {
    this.folder = folder;
    this.own = own;
    this.server = server;
  }

  /** Starts the cluster in the folder, making it first if need be, on a free port. */
  public static Postgres start(Path folder, Supervisor supervisor) throws IOException {
    // initdb hands its own path to a shell, within double quotes.
    if (Pattern.compile("[$`\"\\\\\\p{Cc}]").matcher(folder.toString()).find()) {
      throw new StackException(
          "PostgreSQL cannot be kept in %s: its path may not hold $ ` \" \\ or a control character"
              .formatted(folder));
    }
    Path bin = PostgresPrograms.install(PrivateFiles.folder(folder).resolve("programs"));
    Identity identity = Identity.ableToRun(bin.resolve("postgres"));
    Database own = new Database(Ports.free(), SUPERUSER, password(folder, SUPERUSER));
    Path data = folder.resolve("data");
    if (!Files.isDirectory(data)) {
      initialise(data, bin, identity, supervisor);
    }
    identity.own(data);
    // The supervisor has stopped any earlier server, whose id another process may have by now.
    Files.deleteIfExists(data.resolve("postmaster.pid"));
    List<String> command =
        identity.command(
            bin.resolve("postgres"),
            "-D",
            data.toString(),
            "--port=" + own.port(),
            "--listen_addresses=" + Ports.HOST,
            "--unix_socket_directories=",
            "--max_connections=200",
            "--fsync=on");
    Child server = supervisor.start(new Launch("postgres", command, Map.of(), StopSignal.INT));
    server.awaitReady(() -> answers(own));
    return new Postgres(folder, own, server);
  }

  public Child process() {
    return server;
  }

  /** The database of this name, made if it is missing. Only its own role can connect to it. */
  public synchronized Database database(String name) throws IOException {
    if (!name.matches("[a-z][a-z0-9]{0,62}")) {
      throw new IllegalArgumentException("not a plain SQL name: " + name);
    }
    Database database = new Database(own.port(), name, password(folder, name));
    try (Connection connection = own.connect();
        Statement sql = connection.createStatement()) {
      if (!exists(sql, "SELECT FROM pg_roles WHERE rolname = '" + name + "'")) {
        sql.execute("CREATE ROLE " + name + " LOGIN");
      }
      sql.execute("ALTER ROLE " + name + " PASSWORD " + sql.enquoteLiteral(database.password()));
      if (!exists(sql, "SELECT FROM pg_database WHERE datname = '" + name + "'")) {
        sql.execute("CREATE DATABASE " + name + " OWNER " + name);
      }
      sql.execute("REVOKE ALL ON DATABASE " + name + " FROM PUBLIC");
      return database;
    } catch (SQLException e) {
      throw new StackException("cannot make the database " + name + ": " + e.getMessage(), e);
    }
  }

  /** Works under another name, so that an interrupted first start leaves no half-made cluster. */
  private static void initialise(Path data, Path bin, Identity identity, Supervisor supervisor)
      throws IOException {
    Path draft = data.resolveSibling("data.tmp");
    PrivateFiles.deleteTree(draft);
    identity.own(PrivateFiles.folder(draft));
    List<String> command =
        identity.command(
            bin.resolve("initdb"),
            "--pgdata=" + draft,
            "--username=" + SUPERUSER,
            "--pwfile=" + data.resolveSibling(SUPERUSER + ".password"),
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--locale=C");
    Child initdb = supervisor.start(new Launch("initdb", command, Map.of(), StopSignal.TERM));
    if (initdb.exit().join() != 0) {
      throw initdb.ended();
    }
    Files.move(draft, data);
  }

  private static String password(Path folder, String role) throws IOException {
    return PrivateFiles.secret(folder.resolve(role + ".password"));
  }

  private static boolean answers(Database database) {
    try (Connection connection = database.connect()) {
      return connection.isValid(0);
    } catch (SQLException e) {
      if ("28P01".equals(e.getSQLState())) {
        throw new StackException("PostgreSQL refuses the password in postgres.password", e);
      }
      return false;
    }
  }

  private static boolean exists(Statement sql, String query) throws SQLException {
    try (ResultSet rows = sql.executeQuery(query)) {
      return rows.next();
    }
  }
}
