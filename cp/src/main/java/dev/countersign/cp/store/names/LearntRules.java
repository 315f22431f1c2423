package dev.countersign.cp.store.names;

import dev.countersign.cp.name.NameRules;
import dev.countersign.service.limit.Contexts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The name rules of one store, learnt at its first use and again from time to time. Until a probe
 * has succeeded they are {@link NameRules#UNKNOWN}, under which every request is still safe.
 */
public final class LearntRules implements RuleSource {
  private static final Logger LOG = Logger.getLogger(LearntRules.class);
  private static final Duration FIRST_WAIT = Duration.ofSeconds(20);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(5);

  private final String setting;
  private final Supplier<Uni<NameRules>> probe;
  private final Duration lifetime;
  private final InstantSource clock;

  /** Ends with the first probe, or when requests have waited long enough for it. */
  private final CompletableFuture<Boolean> first = new CompletableFuture<>();

  private volatile NameRules rules = NameRules.UNKNOWN;
  private volatile Instant due = Instant.MIN;
  private Duration retryAfter = FIRST_RETRY;

  /** {@code setting} names the store in the log. */
  public LearntRules(
      String setting, Supplier<Uni<NameRules>> probe, Duration lifetime, InstantSource clock) {
    this.setting = setting;
    this.probe = probe;
    this.lifetime = lifetime;
    this.clock = clock;
  }

  @Override
  public boolean isExact() {
    return rules.isExact() && clock.instant().isBefore(due);
  }

  @Override
  public Uni<NameRules> get() {
    return Uni.createFrom()
        .deferred(
            () -> {
              if (!clock.instant().isBefore(due) && takeTurn()) {
                start();
              }
              return first.isDone()
                  ? Uni.createFrom().item(rules)
                  : Contexts.following(first::copy).map(done -> rules);
            });
  }

  private synchronized boolean takeTurn() {
    boolean isDue = !clock.instant().isBefore(due);
    if (isDue) {
      due = Instant.MAX;
    }
    return isDue;
  }

  private void start() {
    var unused = first.completeOnTimeout(false, FIRST_WAIT.toSeconds(), TimeUnit.SECONDS);
    Uni.createFrom()
        .<NameRules>deferred(probe::get)
        .subscribe()
        .with(learnt -> finish(learnt, null), failure -> finish(NameRules.UNKNOWN, failure));
  }

  /** What a whole probe has shown is not given up for a broken one. */
  private synchronized void finish(NameRules learnt, @Nullable Throwable failure) {
    boolean isWhole = learnt.suspected().isEmpty();
    if (isWhole || (failure == null && !rules.suspected().isEmpty())) {
      rules = learnt;
    }
    if (isWhole) {
      LOG.infof("%s: %s", setting, learnt.describe());
    } else {
      LOG.warnf(
          "%s: could not learn how the store compares names: %s",
          setting, failure == null ? learnt.describe() : failure.getMessage());
    }
    due = clock.instant().plus(isWhole ? lifetime : retryAfter);
    retryAfter = isWhole ? FIRST_RETRY : min(retryAfter.multipliedBy(4), lifetime);
    first.complete(true);
  }

  private static Duration min(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
