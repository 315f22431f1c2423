package dev.countersign.service.database;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.DiskFull;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.tls.ConnectionFailures;
import io.vertx.core.VertxException;
import io.vertx.core.impl.NoStackTraceThrowable;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.ClosedConnectionException;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Tells an outage or a full disk from a fault in the service. */
public final class DatabaseFailures {
  public static final String UNIQUE_VIOLATION = "23505";
  public static final String FOREIGN_KEY_VIOLATION = "23503";

  private static final Logger LOG = Logger.getLogger(DatabaseFailures.class);
  private static final String DISK_FULL = "53100";
  private static final String READ_ONLY = "25006";

  /** Vert.x reports this as a bare Exception. */
  private static final String NO_TLS = "Postgres Server does not handle SSL connection";

  /** SQLSTATE classes: connection, sign-in, rollback, resources, shutdown, system error. */
  private static final Pattern PASSING = Pattern.compile("(08|28|40|53|57|58)...");

  private DatabaseFailures() {}

  public static boolean hasState(Throwable failure, String sqlState) {
    return sqlState(failure).equals(sqlState);
  }

  static Failure outage() {
    return new Unavailable("the database is not available; try again");
  }

  static Throwable translate(Throwable failure) {
    String state = sqlState(failure);
    if (state.equals(DISK_FULL)) {
      LOG.error("The database's disk is full");
      return new DiskFull("the database's disk is full");
    }
    if (state.equals(READ_ONLY)) {
      LOG.warn("The database is read-only; COUNTERSIGN_DB_URL must name the primary");
      return new Unavailable("the database is read-only; try again").withParticulars(failure);
    }
    boolean passing =
        state.isEmpty()
            ? causes(failure).anyMatch(DatabaseFailures::isConnectionLoss)
            : PASSING.matcher(state).matches();
    if (passing) {
      LOG.warnf("The database is not available: %s", describe(failure, state));
      return outage().withParticulars(failure);
    }
    return failure;
  }

  /** A failed statement's message may quote its parameters, so only its state is told. */
  private static String describe(Throwable failure, String state) {
    return causes(failure)
        .filter(cause -> state.isEmpty() && isConnectionLoss(cause))
        .findFirst()
        .map(ConnectionFailures::explain)
        .orElse(failure.getClass().getSimpleName() + " " + state);
  }

  private static boolean isConnectionLoss(Throwable cause) {
    return cause instanceof IOException
        || cause instanceof ClosedConnectionException
        || cause instanceof VertxException
        || cause instanceof NoStackTraceThrowable
        || NO_TLS.equals(cause.getMessage());
  }

  private static String sqlState(Throwable failure) {
    return causes(failure)
        .map(DatabaseFailures::ownState)
        .filter(state -> !state.isEmpty())
        .findFirst()
        .orElse("");
  }

  private static String ownState(Throwable cause) {
    if (cause instanceof PgException pg) {
      return pg.getSqlState();
    }
    return cause instanceof SQLException sql ? requireNonNullElse(sql.getSQLState(), "") : "";
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
  }
}
