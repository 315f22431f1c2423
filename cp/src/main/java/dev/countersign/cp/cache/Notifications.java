package dev.countersign.cp.cache;

import dev.countersign.service.database.Pooler;
import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.Environment;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.pgclient.PgNotification;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Hears from PostgreSQL which cached rows any replica has changed. It also sends itself heartbeats
 * down the same channel. Notifications come in order, so the last heartbeat that arrived shows up
 * to when nothing has been missed. Heartbeats are sent on a second connection, since behind a
 * pooler a connection can hear its own notices and miss all others.
 */
@Singleton
class Notifications {
  private static final Logger LOG = Logger.getLogger(Notifications.class);
  private static final String CHANNEL = "countersign_changes";
  private static final long BEAT_MILLIS = 200;
  private static final long TRUSTED_NANOS = Duration.ofMillis(900).toNanos();
  private static final long GIVE_UP_NANOS = Duration.ofSeconds(5).toNanos();
  private static final long CLOSE_SECONDS = 2;

  private final String self = UUID.randomUUID().toString();
  private final Map<String, Consumer<String>> listeners = new ConcurrentHashMap<>();
  private final Vertx vertx;
  private final Context loop;
  private volatile long heardUpTo = System.nanoTime() - TRUSTED_NANOS;

  // Only the event loop touches these.
  private final List<PgConnection> connections = new ArrayList<>();
  private @Nullable PgConnection sender;
  private long lastSignOfLife = System.nanoTime() - GIVE_UP_NANOS;
  private int attempt;
  private long timer;

  Notifications(Vertx vertx) {
    this.vertx = vertx;
    this.loop = vertx.getOrCreateContext();
  }

  /** The listener gets a changed row's key, or the empty string when any row may have changed. */
  void listen(String cache, Consumer<String> listener) {
    listeners.merge(cache, listener, Consumer::andThen);
  }

  /** Whether every change that is a second old has been passed on. */
  boolean areCurrent() {
    return System.nanoTime() - heardUpTo < TRUSTED_NANOS;
  }

  void start(@Observes StartupEvent event, Pooler pooler) {
    if (pooler.sharesSessions()) {
      LOG.warn(
          "COUNTERSIGN_DB_URL names a pooler in transaction mode, which loses notifications;"
              + " caches are bypassed");
      return;
    }
    PgConnectOptions options = new DatabaseSettings(Environment.ofProcess()).connectOptions();
    loop.runOnContext(now -> timer = vertx.setPeriodic(1, BEAT_MILLIS, id -> tick(options)));
  }

  /** Left to Vert.x, the closing would race the end of the event loops, and log an error. */
  void stop(@Observes ShutdownEvent event) {
    CompletableFuture<Boolean> closed = new CompletableFuture<>();
    loop.runOnContext(
        now -> {
          vertx.cancelTimer(timer);
          attempt++;
          disconnect().onComplete(outcome -> closed.complete(true));
        });
    closed.completeOnTimeout(false, CLOSE_SECONDS, TimeUnit.SECONDS).join();
  }

  private void tick(PgConnectOptions options) {
    if (System.nanoTime() - lastSignOfLife > GIVE_UP_NANOS) {
      connect(options);
    } else {
      beat();
    }
  }

  private void connect(PgConnectOptions options) {
    if (sender != null) {
      LOG.warn("Lost the database's notifications; caches are bypassed until they are back");
    }
    int ownAttempt = ++attempt;
    disconnect();
    lastSignOfLife = System.nanoTime();
    open(options, ownAttempt)
        .compose(listener -> subscribe(listener, ownAttempt))
        .compose(subscribed -> open(options, ownAttempt))
        .onFailure(failure -> retrySoon(ownAttempt))
        .onSuccess(
            opened -> {
              listeners.values().forEach(listener -> listener.accept(""));
              sender = opened;
              beat();
            });
  }

  private Future<PgConnection> open(PgConnectOptions options, int ownAttempt) {
    return PgConnection.connect(vertx, options)
        .compose(
            opened -> {
              if (ownAttempt != attempt) {
                opened.close();
                return Future.failedFuture("a later attempt has begun");
              }
              connections.add(opened.closeHandler(closed -> retrySoon(ownAttempt)));
              return Future.succeededFuture(opened);
            });
  }

  private Future<?> subscribe(PgConnection listener, int ownAttempt) {
    return listener
        .notificationHandler(notification -> hear(ownAttempt, notification))
        .query("listen " + CHANNEL)
        .execute();
  }

  private Future<?> disconnect() {
    List<Future<Void>> closing = connections.stream().map(PgConnection::close).toList();
    connections.clear();
    sender = null;
    return Future.join(closing);
  }

  private void retrySoon(int ownAttempt) {
    if (ownAttempt == attempt) {
      lastSignOfLife = System.nanoTime() - GIVE_UP_NANOS + TRUSTED_NANOS;
    }
  }

  private void beat() {
    if (sender != null) {
      sender.query("notify %s, '%s:%d'".formatted(CHANNEL, self, System.nanoTime())).execute();
    }
  }

  private void hear(int ownAttempt, PgNotification notification) {
    String[] parts = notification.getPayload().split(":", 2);
    if (!parts[0].equals(self)) {
      listeners.getOrDefault(parts[0], key -> {}).accept(parts.length == 2 ? parts[1] : "");
    } else if (ownAttempt == attempt) {
      lastSignOfLife = System.nanoTime();
      heardUpTo = Long.parseLong(parts[1]);
    }
  }
}
