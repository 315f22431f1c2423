package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.lifecycle.Days;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sql.DistributedLock;
import dev.countersign.cp.sql.KeyedLock;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.problem.Failure;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jboss.logging.Logger;

/**
 * Makes a pass over each container that has lifecycle rules: when they are set, and then each day.
 * One replica at a time takes the next page of the container that has waited longest, and records
 * how far it came, so a large container neither holds up the others nor starts again after a crash.
 */
@Startup
@Singleton
class LifecycleSweep {
  private static final Logger LOG = Logger.getLogger(LifecycleSweep.class);
  private static final int PAGE = 500;

  /** A pass whose store has failed goes on after this part of a day: five minutes. */
  private static final int RETRIES_A_DAY = 288;

  private static final String NEXT =
      """
      select container, revision, position, document from lifecycle_passes
      join container_settings using (container, setting) where due <= now() order by due limit 1""";

  /** Rules that were set meanwhile have another revision, and their pass starts from the top. */
  private static final String SAVE =
      "update lifecycle_passes set position = $3, due = greatest($4, now()) where container = $1 and revision = $2";

  private record Due(Name container, UUID revision, Lifecycle rules, LifecyclePosition position) {}

  private final LifecyclePass pass;
  private final Sql sql;
  private final KeyedLock lock;
  private final InstantSource clock;
  private final Days days;

  LifecycleSweep(
      LifecyclePass pass, Sql sql, InstantSource clock, CpSettings settings, Sweeps sweeps) {
    this.pass = pass;
    this.sql = sql;
    this.lock = new DistributedLock(sql);
    this.clock = clock;
    this.days = new Days(settings.lifecycleDay());
    Duration pause =
        Collections.min(List.of(settings.sweepInterval(), days.length().dividedBy(10)));
    sweeps.repeat("apply lifecycle rules", pause, pause, this::workOff);
    if (!days.equals(Days.REAL)) {
      LOG.warnf(
          "For lifecycle rules a day lasts %d seconds, which is only for tests",
          days.length().toSeconds());
    }
  }

  /** While nothing is due, this is one query and takes no lock. */
  private Uni<Void> workOff() {
    return Multi.createBy()
        .repeating()
        .uni(() -> sql.rows("select from lifecycle_passes where due <= now() limit 1"))
        .until(List::isEmpty)
        .call(() -> lock.take("lifecycle", this::nextPage))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<List<Row>> nextPage() {
    return sql.rows(NEXT)
        .call(rows -> rows.isEmpty() ? Uni.createFrom().voidItem() : advance(due(rows.get(0))));
  }

  private Uni<?> advance(Due due) {
    return Uni.createFrom()
        .deferred(() -> pass.advance(due.container(), due.rules(), due.position(), PAGE))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Optional.empty())
        .onItemOrFailure()
        .transformToUni(
            (next, failure) -> failure == null ? goOn(due, next) : postpone(due, failure));
  }

  private Uni<List<Row>> goOn(Due due, Optional<LifecyclePosition> next) {
    return save(
        due, next, next.isPresent() ? Instant.EPOCH : days.nextPassAfter(due.position().began()));
  }

  private Uni<List<Row>> postpone(Due due, Throwable failure) {
    LOG.warnf(
        "Could not apply the lifecycle rules of %s: %s",
        PercentCoding.encodePath(due.container().path()), Failure.of(failure).detail());
    return save(
        due,
        Optional.of(due.position()),
        clock.instant().plus(days.length().dividedBy(RETRIES_A_DAY)));
  }

  private Uni<List<Row>> save(Due due, Optional<LifecyclePosition> position, Instant notBefore) {
    return sql.rows(
        SAVE,
        due.container().path(),
        due.revision(),
        position.map(LifecyclePosition::encode).orElse(null),
        Sql.time(notBefore));
  }

  private Due due(Row row) {
    return new Due(
        Name.parse(row.getString("container")),
        row.getUUID("revision"),
        Lifecycles.SETTING.decode().apply(row.getString("document")),
        Optional.ofNullable(row.getString("position"))
            .map(LifecyclePosition::decode)
            .orElseGet(() -> LifecyclePosition.start(clock.instant())));
  }
}
