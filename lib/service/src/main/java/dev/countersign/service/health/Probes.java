package dev.countersign.service.health;

import io.smallrye.mutiny.Uni;
import java.time.Duration;

/** Turns work into a verdict that comes before a prober gives up. */
public final class Probes {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private Probes() {}

  public static Uni<Boolean> succeeds(Uni<?> work) {
    return work.replaceWith(true)
        .ifNoItem()
        .after(PATIENCE)
        .fail()
        .onFailure()
        .recoverWithItem(false);
  }
}
