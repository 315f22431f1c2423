package dev.countersign.cp.cache;

import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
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
 * to when nothing has been missed.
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

  // These belong to the loop.
  private @Nullable PgConnection connection;
  private long lastSign = System.nanoTime() - GIVE_UP_NANOS;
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

  void start(@Observes StartupEvent event) {
    PgConnectOptions options = ServerSettings.connectOptions(Environment.ofProcess());
    loop.runOnContext(now -> timer = vertx.setPeriodic(1, BEAT_MILLIS, id -> tick(options)));
  }

  /** Left to Vert.x, the closing would race the end of the event loops, and log an error. */
  void stop(@Observes ShutdownEvent event) {
    CompletableFuture<Boolean> closed = new CompletableFuture<>();
    loop.runOnContext(
        now -> {
          vertx.cancelTimer(timer);
          attempt++;
          Future<Void> closing = connection == null ? Future.succeededFuture() : connection.close();
          closing.onComplete(outcome -> closed.complete(true));
        });
    closed.completeOnTimeout(false, CLOSE_SECONDS, TimeUnit.SECONDS).join();
  }

  private void tick(PgConnectOptions options) {
    if (System.nanoTime() - lastSign > GIVE_UP_NANOS) {
      connect(options);
    } else {
      beat();
    }
  }

  private void connect(PgConnectOptions options) {
    if (connection != null) {
      LOG.warn("Lost the database's notifications; caches are bypassed until they are back");
      connection.close();
      connection = null;
    }
    lastSign = System.nanoTime();
    int mine = ++attempt;
    PgConnection.connect(vertx, options)
        .onFailure(failure -> retrySoon(mine))
        .onSuccess(
            opened -> {
              opened
                  .notificationHandler(notification -> hear(mine, notification))
                  .closeHandler(closed -> retrySoon(mine));
              opened
                  .query("listen " + CHANNEL)
                  .execute()
                  .onComplete(
                      outcome -> {
                        if (outcome.failed() || mine != attempt) {
                          opened.close();
                          return;
                        }
                        listeners.values().forEach(listener -> listener.accept(""));
                        connection = opened;
                        beat();
                      });
            });
  }

  private void retrySoon(int mine) {
    if (mine == attempt) {
      lastSign = System.nanoTime() - GIVE_UP_NANOS + TRUSTED_NANOS;
    }
  }

  private void beat() {
    if (connection != null) {
      connection.query("notify %s, '%s:%d'".formatted(CHANNEL, self, System.nanoTime())).execute();
    }
  }

  private void hear(int mine, PgNotification notification) {
    String[] parts = notification.getPayload().split(":", 2);
    if (!parts[0].equals(self)) {
      listeners.getOrDefault(parts[0], key -> {}).accept(parts.length == 2 ? parts[1] : "");
    } else if (mine == attempt) {
      lastSign = System.nanoTime();
      heardUpTo = Long.parseLong(parts[1]);
    }
  }
}
