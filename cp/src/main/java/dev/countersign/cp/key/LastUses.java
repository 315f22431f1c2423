package dev.countersign.cp.key;

import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** When each key was last used. It is kept in memory and written later, so no request waits. */
@Singleton
class LastUses {
  private static final Logger LOG = Logger.getLogger(LastUses.class);
  private static final Duration PAUSE = Duration.ofMinutes(1);

  /** Rows are locked in the order of their ids, as the end of their tokens locks them. */
  private static final String STORE =
      """
      update access_keys k set last_used_at = greatest(k.last_used_at, used.at)
      from unnest($1::text[], $2::timestamptz[]) used (id, at)
      where k.id = used.id
        and k.id = any(array(select id from access_keys where id = any($1) order by id for update))""";

  private final Map<String, Instant> pending = new ConcurrentHashMap<>();
  private final Sql sql;
  private final InstantSource clock;

  LastUses(Sql sql, InstantSource clock) {
    this.sql = sql;
    this.clock = clock;
  }

  void note(String id) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
    if (!now.equals(pending.get(id))) {
      pending.put(id, now);
    }
  }

  /** A use stays pending until it is stored, so a failed write loses none. */
  Uni<Void> flush() {
    List<Map.Entry<String, Instant>> uses = List.copyOf(Map.copyOf(pending).entrySet());
    if (uses.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return sql.rows(
            STORE,
            uses.stream().map(Map.Entry::getKey).toArray(String[]::new),
            uses.stream().map(use -> Sql.time(use.getValue())).toArray(OffsetDateTime[]::new))
        .invoke(() -> uses.forEach(use -> pending.remove(use.getKey(), use.getValue())))
        .replaceWithVoid();
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat("store when access keys were used", PAUSE, PAUSE, this::flush);
  }

  void stop(@Observes ShutdownEvent event) {
    flush()
        .onFailure()
        .invoke(() -> LOG.warn("The last uses of access keys are lost"))
        .onFailure()
        .recoverWithNull()
        .await()
        .indefinitely();
  }
}
