package dev.countersign.service.database;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.problem.Problem;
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

  /** SQLSTATE classes: connection, sign-in, rollback, resources, shutdown, system error. */
  private static final Pattern PASSING = Pattern.compile("(08|28|40|53|57|58)...");

  private DatabaseFailures() {}

  public static boolean hasState(Throwable failure, String sqlState) {
    return sqlState(failure).equals(sqlState);
  }

  static Problem outage() {
    return Problem.unavailable("the database is not available; try again");
  }

  static Throwable translate(Throwable failure) {
    String state = sqlState(failure);
    if (state.equals(DISK_FULL)) {
      LOG.error("The database's disk is full");
      return new Problem(507, "the database's disk is full");
    }
    boolean passing =
        state.isEmpty()
            ? causes(failure).anyMatch(DatabaseFailures::isConnectionLoss)
            : PASSING.matcher(state).matches();
    if (passing) {
      LOG.warnf("The database is not available: %s %s", failure.getClass().getSimpleName(), state);
      return outage();
    }
    return failure;
  }

  private static boolean isConnectionLoss(Throwable cause) {
    return cause instanceof IOException
        || cause instanceof ClosedConnectionException
        || cause instanceof VertxException
        || cause instanceof NoStackTraceThrowable;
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
