package dev.countersign.stack.host;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Polling, for what gives no notice. */
public final class Polling {
  private static final Duration INTERVAL = Duration.ofMillis(40);

  private Polling() {}

  /** Whether the condition came true in time. An interrupt ends the wait early. */
  public static boolean until(Duration patience, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > patience.toNanos()
          || Thread.currentThread().isInterrupted()) {
        return false;
      }
      LockSupport.parkNanos(INTERVAL.toNanos());
    }
    return true;
  }
}
