package dev.countersign.service.outbound;

import io.vertx.core.Vertx;
import java.time.Duration;

/**
 * Times a call out when the server has been silent too long. Waiting for our own client does not
 * count.
 */
final class Watchdog {
  private static final long TICK_MILLIS = 250;

  private final Vertx vertx;
  private final long patienceNanos;
  private long timer = -1;
  private long since;
  private boolean waiting;

  Watchdog(Vertx vertx, Duration patience) {
    this.vertx = vertx;
    this.patienceNanos = patience.toNanos();
  }

  void start(Runnable onTimeout) {
    waiting(true);
    timer =
        vertx.setPeriodic(
            TICK_MILLIS,
            id -> {
              if (waiting && System.nanoTime() - since > patienceNanos) {
                onTimeout.run();
              }
            });
  }

  /** Says whether the next move is the server's. */
  void waiting(boolean forServer) {
    waiting = forServer;
    since = System.nanoTime();
  }

  void stop() {
    vertx.cancelTimer(timer);
  }

  Vertx vertx() {
    return vertx;
  }
}
