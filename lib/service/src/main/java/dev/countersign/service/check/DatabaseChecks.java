package dev.countersign.service.check;

import static dev.countersign.service.check.Queries.holds;
import static dev.countersign.service.check.Queries.value;

import dev.countersign.service.database.Pooler;
import dev.countersign.service.settings.DatabaseRefusals;
import dev.countersign.service.settings.DatabaseSettings;
import io.smallrye.mutiny.TimeoutException;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;

/** Tries the database with both drivers. It writes nothing there. */
final class DatabaseChecks {
  private static final String SUBJECT = "database";
  private static final int NOTICE_MILLIS = 5000;

  private final DatabaseSettings settings;
  private final Report report;

  DatabaseChecks(DatabaseSettings settings, Report report) {
    this.settings = settings;
    this.report = report;
  }

  /** Empty if the database cannot be used. */
  Optional<CheckedDatabase> run(Vertx vertx) {
    try {
      // The JDBC driver would wait for ever for a server that accepts and then stays silent.
      await(Uni.createFrom().completionStage(connectAsThePoolDoes(vertx)));
    } catch (TimeoutException e) {
      report.fail(SUBJECT, "no answer within " + DatabaseSettings.TIMEOUT, DatabaseSettings.URL);
      return Optional.empty();
    } catch (RuntimeException e) {
      fail(e);
      return Optional.empty();
    }
    try (Connection one = settings.connect();
        Connection other = settings.connect()) {
      report.ok(
          SUBJECT, "PostgreSQL %s, %s".formatted(value(one, "show server_version"), transport()));
      if (settings.isTlsOptional()) {
        report.warn(
            SUBJECT,
            "any server can pose as it by declining TLS; set sslmode=verify-full in "
                + DatabaseSettings.URL);
      }
      checkServer(one);
      boolean sharesSessions = Pooler.sharesSessions(one, other);
      if (checkWritable(one)) {
        checkSessions(vertx, sharesSessions);
      }
      return new SchemaChecks(one, report)
          .run()
          .map(hasTables -> new CheckedDatabase(settings, hasTables, sharesSessions));
    } catch (SQLException e) {
      fail(e);
      return Optional.empty();
    }
  }

  private CompletionStage<Void> connectAsThePoolDoes(Vertx vertx) {
    Promise<Void> outcome = Promise.promise();
    PgConnection.connect(vertx, settings.connectOptions(outcome::tryFail))
        .compose(opened -> opened.query("select 1").execute().compose(rows -> opened.close()))
        .onSuccess(outcome::tryComplete)
        .onFailure(outcome::tryFail);
    return outcome.future().toCompletionStage();
  }

  private void await(Uni<Void> work) {
    work.await().atMost(Duration.ofSeconds(settings.connectSeconds()));
  }

  private void checkServer(Connection connection) throws SQLException {
    String encoding = value(connection, "show server_encoding");
    if (!encoding.equals("UTF8")) {
      report.fail(SUBJECT, "its encoding is " + encoding + ", not UTF8", DatabaseSettings.URL);
    }
    int allowed = Integer.parseInt(value(connection, "show max_connections"));
    if (allowed < settings.connections()) {
      report.warn(
          SUBJECT,
          "it allows %d connections, which is fewer than %s"
              .formatted(allowed, DatabaseSettings.CONNECTIONS));
    }
    for (String durability : List.of("fsync", "synchronous_commit")) {
      if (value(connection, "show " + durability).equals("off")) {
        report.warn(SUBJECT, durability + " is off, so a power cut can lose confirmed writes");
      }
    }
  }

  private boolean checkWritable(Connection connection) throws SQLException {
    if (value(connection, "show transaction_read_only").equals("on")) {
      report.fail(SUBJECT, "it is read-only, as a standby is", DatabaseSettings.URL);
      return false;
    }
    if (!holds(connection, "select has_schema_privilege(current_schema(), 'create')")) {
      report.fail(
          SUBJECT,
          "the user may not create tables; make it the database's owner",
          DatabaseSettings.USER);
      return false;
    }
    report.ok(SUBJECT, "it is writable");
    return true;
  }

  private void checkSessions(Vertx vertx, boolean sharesSessions) {
    if (sharesSessions) {
      report.warn(
          SUBJECT,
          "a pooler in transaction mode stands before it, so no statement is kept prepared,"
              + " and a CP uses no cache");
    } else if (carriesNotices(vertx)) {
      report.ok(SUBJECT, "each connection has its own session, and notices arrive");
    } else {
      report.warn(SUBJECT, "notices do not arrive, so a CP uses no cache");
    }
  }

  private boolean carriesNotices(Vertx vertx) {
    String channel = "check_" + UUID.randomUUID().toString().replace("-", "");
    Future<PgConnection> listener = PgConnection.connect(vertx, settings.connectOptions());
    Future<PgConnection> sender = PgConnection.connect(vertx, settings.connectOptions());
    CompletableFuture<Boolean> heard = new CompletableFuture<>();
    listener
        .map(opened -> opened.notificationHandler(notice -> heard.complete(true)))
        .compose(opened -> opened.query("listen " + channel).execute())
        .compose(listening -> sender)
        .compose(opened -> opened.query("notify " + channel).execute())
        .onSuccess(sent -> vertx.setTimer(NOTICE_MILLIS, id -> heard.complete(false)))
        .onFailure(failure -> heard.complete(false));
    boolean arrived =
        heard.completeOnTimeout(false, settings.connectSeconds(), TimeUnit.SECONDS).join();
    List.of(listener, sender).forEach(each -> each.onSuccess(PgConnection::close));
    return arrived;
  }

  private void fail(Throwable failure) {
    report.fail(
        SUBJECT,
        DatabaseRefusals.explain(failure).map(Throwable.class::cast).orElse(failure),
        DatabaseSettings.URL);
  }

  private String transport() {
    if (settings.isTlsOptional()) {
      return "with or without TLS";
    }
    return settings.trust().isPresent() ? "over TLS that was verified" : "without TLS";
  }
}
