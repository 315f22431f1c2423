package dev.countersign.service.check;

import static dev.countersign.service.check.Queries.column;
import static dev.countersign.service.check.Queries.holds;

import dev.countersign.service.settings.DatabaseSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** Compares Flyway's record in the database with the migrations in this program. */
final class SchemaChecks {
  private static final String SUBJECT = "schema";
  private static final String OTHER_TABLES =
      """
      select exists (select from pg_class c where relnamespace = to_regnamespace(quote_ident(current_schema()))
        and relkind = 'r'
        and not exists (select from pg_depend where objid = c.oid and deptype = 'e'))""";

  private final Connection connection;
  private final Report report;

  SchemaChecks(Connection connection, Report report) {
    this.connection = connection;
    this.report = report;
  }

  /** Whether the service's tables are there. Empty if a start would refuse the database. */
  Optional<Boolean> run() throws SQLException {
    boolean hasHistory =
        holds(connection, "select to_regclass('flyway_schema_history') is not null");
    if (!hasHistory && holds(connection, OTHER_TABLES)) {
      return refuse("the database holds another program's tables");
    }
    List<String> applied =
        hasHistory
            ? column(
                connection,
                "select script from flyway_schema_history where type = 'SQL' order by installed_rank")
            : List.of();
    if (applied.isEmpty()) {
      report.ok(SUBJECT, "the database is empty, and the first start will make the tables");
      return Optional.of(false);
    }
    if (!isOwn(applied.get(0))) {
      return refuse("the database is another service's; the CP and the ACP need one each");
    }
    String version = applied.get(applied.size() - 1).replaceFirst("^(?:.*/)?V(.*?)__.*", "$1");
    if (!applied.stream().allMatch(SchemaChecks::isOwn)) {
      return refuse("a later release has brought the database to version " + version);
    }
    report.ok(SUBJECT, "version " + version + "; a start applies any migrations that follow it");
    return Optional.of(true);
  }

  private Optional<Boolean> refuse(String why) {
    report.fail(SUBJECT, why, DatabaseSettings.URL);
    return Optional.empty();
  }

  private static boolean isOwn(String script) {
    String name = script.substring(script.lastIndexOf('/') + 1);
    return SchemaChecks.class.getResource("/db/migration/" + name) != null;
  }
}
