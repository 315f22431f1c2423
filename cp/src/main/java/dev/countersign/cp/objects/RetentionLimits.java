package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Optional;

/**
 * How far a retention may reach. Nobody can take back one in compliance mode, so a stolen key with
 * {@code write} must not be able to set a long one.
 */
@Singleton
class RetentionLimits {
  /** What {@code write} may set in compliance mode, unless the container's default is longer. */
  static final Duration FOR_WRITERS = Duration.ofDays(90);

  private static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");

  private final Access access;
  private final Store store;
  private final InstantSource clock;

  RetentionLimits(Access access, Store store, InstantSource clock) {
    this.access = access;
    this.store = store;
    this.clock = clock;
  }

  /** Fails unless the caller may give a version of this name the retention. */
  Uni<?> admit(Caller caller, Name name, Optional<Retention> wanted) {
    if (wanted.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    Retention retention = wanted.get();
    Instant now = clock.instant();
    checkDate(retention, now);
    if (retention.mode() == Retention.Mode.GOVERNANCE
        || !retention.until().isAfter(now.plus(FOR_WRITERS))) {
      return Uni.createFrom().voidItem();
    }
    return store
        .versions()
        .versioning(name.containerName())
        .call(
            versioning ->
                isWithinDefault(retention, versioning, now)
                    ? Uni.createFrom().voidItem()
                    : requireManage(caller, name));
  }

  private Uni<?> requireManage(Caller caller, Name name) {
    return access
        .require(caller, Operation.MANAGE, name)
        .onFailure(Forbidden.class)
        .transform(
            denied ->
                new Forbidden(
                    "a retention in compliance mode needs manage if it is longer than both %d days and the container's default"
                        .formatted(FOR_WRITERS.toDays())));
  }

  private static void checkDate(Retention retention, Instant now) {
    if (!retention.until().isAfter(now)) {
      throw new InvalidInputException("a retention must end in the future");
    }
    if (retention.until().isAfter(LAST)) {
      throw new InvalidInputException("a retention must end before the year 10000");
    }
    Instant furthest = now.atOffset(ZoneOffset.UTC).plusYears(Protections.MAX_YEARS).toInstant();
    if (retention.mode() == Retention.Mode.COMPLIANCE && retention.until().isAfter(furthest)) {
      throw new InvalidInputException(
          "a retention in compliance mode may last at most " + Protections.MAX_YEARS + " years");
    }
  }

  private static boolean isWithinDefault(Retention wanted, Versioning versioning, Instant now) {
    return versioning
        .defaultRetention()
        .filter(rule -> rule.startingAt(now).prolongs(wanted))
        .isPresent();
  }
}
