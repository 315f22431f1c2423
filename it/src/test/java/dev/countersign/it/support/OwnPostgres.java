package dev.countersign.it.support;

import static org.awaitility.Awaitility.await;

import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.postgres.Database;
import dev.countersign.stack.postgres.Postgres;
import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A PostgreSQL beside the testbed's, which a test may reconfigure. It logs each sign-in. */
public final class OwnPostgres implements AutoCloseable {
  private final Path folder = Testbed.get().folder.resolve(Testbed.unique("postgres"));
  private final Supervisor supervisor = new Supervisor(PrivateFiles.folder(folder));
  private final Postgres postgres;
  private final Sql superuser;

  public OwnPostgres() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(supervisor::close));
    postgres = Postgres.start(folder.resolve("postgres"), supervisor);
    String password = PrivateFiles.secret(folder.resolve("postgres/postgres.password"));
    superuser = new Sql(new Database(newDatabase().port(), "postgres", password));
    set("log_connections", "on");
  }

  public Database newDatabase() throws IOException {
    return postgres.database(Testbed.unique("db"));
  }

  /** From now on, only the superuser may connect without TLS. */
  public void demandTls(TestCa.Issued shown) throws IOException {
    Files.writeString(
        folder.resolve("postgres/data/pg_hba.conf"),
        """
        host all postgres 127.0.0.1/32 scram-sha-256
        hostssl all all 127.0.0.1/32 scram-sha-256
        """);
    superuser.run("alter system set ssl = on");
    superuser.run("alter system set ssl_key_file = '" + shown.keyFile() + "'");
    set("ssl_cert_file", shown.file().toString());
  }

  /** Changes a setting of the whole server, for open sessions too. */
  public void set(String name, String value) {
    superuser.run("alter system set %s = '%s'".formatted(name, value));
    superuser.run("select pg_reload_conf()");
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> superuser.run("select current_setting(?)", name).equals(List.of(value)));
  }

  public void disconnect(Database database) {
    superuser.run(
        "select pg_terminate_backend(pid, 10000) from pg_stat_activity where usename = ?",
        database.name());
  }

  /** The last statement of each of the database's sessions. */
  public List<String> statements(Database database) {
    return superuser.run("select query from pg_stat_activity where usename = ?", database.name());
  }

  /** How often a client has so much as named this database's user. */
  public long signIns(Database database) {
    return postgres
        .process()
        .output()
        .lines()
        .filter(line -> line.contains(database.name()))
        .count();
  }

  @Override
  public void close() {
    supervisor.close();
  }
}
