package dev.countersign.it.acp;

import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;

/** Makes an ACP's transactions wait at one point of their work, until it is closed. */
final class Stop implements AutoCloseable {
  enum Point {
    /** The grant has been decided. Only the statement that stores it reads this table. */
    GRANT_DECIDED("LOCK TABLE grant_fence"),
    /** The grant has been written, and is about to commit. */
    GRANT_WRITTEN("SELECT pg_advisory_xact_lock(1)"),
    /** A change is about to read the grants that it must decide again. */
    REVIEW_BEGUN("LOCK TABLE live_grants"),
    /** A change has stored its recalls, and is about to commit. */
    CHANGE_WRITTEN("SELECT pg_advisory_xact_lock(2)");

    private final String lock;

    Point(String lock) {
      this.lock = lock;
    }
  }

  private static final String TRIGGERS =
      """
      CREATE SEQUENCE attempts;
      CREATE FUNCTION stop() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN
        PERFORM pg_advisory_xact_lock_shared(TG_ARGV[0]::int);
        RETURN NULL;
      END $$;
      CREATE FUNCTION count_attempt() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN
        PERFORM nextval('attempts');
        RETURN NULL;
      END $$;
      CREATE TRIGGER attempted AFTER INSERT ON live_grants EXECUTE FUNCTION count_attempt();
      CREATE CONSTRAINT TRIGGER granted AFTER INSERT ON live_grants INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION stop(1);
      CREATE CONSTRAINT TRIGGER changed AFTER INSERT ON audit INITIALLY DEFERRED
        FOR EACH ROW WHEN (NEW.event NOT IN ('grant', 'sign_in')) EXECUTE FUNCTION stop(2)""";

  private final Sql database;
  private final Connection holder;

  Stop(Acp acp, Point point) throws SQLException {
    database = acp.database();
    holder = database.connect();
    holder.setAutoCommit(false);
    try (Statement statement = holder.createStatement()) {
      statement.execute(point.lock);
    }
  }

  /** Puts the triggers that the points need into the ACP's database. */
  static void install(Acp acp) {
    acp.database().run(TRIGGERS);
  }

  /** Rises whenever the ACP has tried to store a grant, whether or not it could. */
  static long attempts(Acp acp) {
    return acp.database().number("SELECT last_value + is_called::int FROM attempts");
  }

  /** How many transactions wait, at this stop or for one another. */
  long waiting() {
    return database.count(
        "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'");
  }

  /** Whether a statement that is like the pattern has been waiting for that long. */
  boolean hasHeldUp(String pattern, Duration time) {
    return database.number(
            """
            SELECT count(*) FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE ?
              AND query_start < now() - ?::interval""",
            pattern,
            time.toString())
        > 0;
  }

  void awaitWaiting(int transactions) {
    await().until(() -> waiting() == transactions);
  }

  @Override
  public void close() throws SQLException {
    holder.close();
  }
}
