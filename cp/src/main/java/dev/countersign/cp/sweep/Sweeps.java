package dev.countersign.cp.sweep;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.problem.Failure;
import io.quarkus.runtime.ShutdownEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Runs background chores. Runs of one chore never overlap, and a failed run is tried again. */
@Singleton
public class Sweeps {
  private static final Logger LOG = Logger.getLogger(Sweeps.class);

  private final Vertx vertx;
  private final Duration interval;
  private volatile boolean stopping;

  Sweeps(Vertx vertx, CpSettings settings) {
    this.vertx = vertx;
    this.interval = settings.sweepInterval();
  }

  public void repeat(String chore, Supplier<Uni<Void>> work) {
    repeat(chore, interval, interval, work);
  }

  public void repeat(String chore, Duration firstDelay, Duration pause, Supplier<Uni<Void>> work) {
    if (!stopping) {
      vertx.setTimer(firstDelay.toMillis(), id -> runOnce(chore, pause, work));
    }
  }

  void stop(@Observes ShutdownEvent event) {
    stopping = true;
  }

  private void runOnce(String chore, Duration pause, Supplier<Uni<Void>> work) {
    if (stopping) {
      return;
    }
    Uni.createFrom()
        .deferred(work::get)
        .subscribe()
        .with(
            done -> repeat(chore, pause, pause, work),
            failure -> {
              LOG.warnf("Could not %s: %s", chore, Failure.of(failure).detail());
              repeat(chore, interval, pause, work);
            });
  }
}
