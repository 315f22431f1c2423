package dev.countersign.it.database;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.postgres.Database;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;

/** A real PgBouncer before one database, with its defaults but for the given lines. */
final class PgBouncer implements AutoCloseable {
  private final String program = Needs.program("/usr/sbin/pgbouncer");
  private final Path folder = Files.createTempDirectory("countersign-pgbouncer");
  private final Database database;
  private final Child process;

  PgBouncer(Database behind, String... settings) throws IOException {
    database = new Database(Ports.free(), behind.name(), behind.password());
    // It refuses to run as root, and as nobody it must still read its files.
    boolean isRoot = Files.getAttribute(folder, "unix:uid").equals(0);
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path users =
        Files.writeString(
            folder.resolve("users"), "\"%s\" \"%s\"\n".formatted(behind.name(), behind.password()));
    Path config =
        Files.writeString(
            folder.resolve("pgbouncer.ini"),
            """
            [databases]
            * = host=127.0.0.1 port=%d
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = %d
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = %s
            %s
            %s
            """
                .formatted(
                    behind.port(),
                    database.port(),
                    users,
                    isRoot ? "user = nobody" : "",
                    String.join("\n", settings)));
    List<String> command = List.of(program, config.toString());
    process =
        Testbed.start(new Launch(Testbed.unique("pgbouncer"), command, Map.of(), StopSignal.TERM));
    process.awaitReady(() -> process.output().contains("process up"));
  }

  /** The same database, as reached through the pooler. */
  Database database() {
    return database;
  }

  void signal(String name) {
    Finished.run("sh", "-c", "kill -s " + name + " " + process.pid()).succeeded();
  }

  @Override
  public void close() throws IOException {
    process.kill();
    PrivateFiles.deleteTree(folder);
  }
}
