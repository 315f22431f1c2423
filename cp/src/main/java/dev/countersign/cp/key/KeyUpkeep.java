package dev.countersign.cp.key;

import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import org.jboss.logging.Logger;

/** Removes expired access keys, and carries the others over to a new seal secret. */
@Singleton
class KeyUpkeep {
  private static final Logger LOG = Logger.getLogger(KeyUpkeep.class);
  private static final Duration AT_ONCE = Duration.ofMillis(1);
  private static final Duration PAUSE = Duration.ofMinutes(10);

  private static final String SWEEP =
      """
      delete from access_keys
      where id = any(array(select id from access_keys where expires_at <= $1 for update skip locked))""";

  private static final String SEALED_BY =
      "select id, sealed, sealed_by from access_keys where sealed_by = $1 and id > $2 order by id limit 500";

  private final Sql sql;
  private final KeySeals seals;
  private final InstantSource clock;

  KeyUpkeep(Sql sql, KeySeals seals, InstantSource clock) {
    this.sql = sql;
    this.seals = seals;
    this.clock = clock;
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat("look after access keys", AT_ONCE, PAUSE, this::run);
  }

  private Uni<Void> run() {
    return sql.rows(SWEEP, Sql.time(clock.instant()))
        .chain(
            () ->
                seals
                    .secondFingerprint()
                    .map(second -> resealAfter("", second).invoke(KeyUpkeep::reportResealed))
                    .orElseGet(() -> Uni.createFrom().voidItem()))
        .chain(this::warnOfUnopenable);
  }

  private Uni<Void> resealAfter(String marker, String fingerprint) {
    return sql.rows(SEALED_BY, fingerprint, marker)
        .call(this::resealEach)
        .chain(
            rows ->
                rows.isEmpty()
                    ? Uni.createFrom().voidItem()
                    : resealAfter(rows.get(rows.size() - 1).getString("id"), fingerprint));
  }

  private Uni<Void> resealEach(List<Row> rows) {
    return Multi.createFrom()
        .items(
            rows.stream()
                .flatMap(row -> seals.open(row.getString("id"), StoredKeys.sealedIn(row)).stream()))
        .onItem()
        .transformToUniAndConcatenate(this::reseal)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> reseal(AccessKey key) {
    KeySeals.Sealed sealed = seals.seal(key);
    return sql.rows(
        "update access_keys set sealed = $2, sealed_by = $3 where id = $1",
        key.id(),
        sealed.text(),
        sealed.by());
  }

  private static void reportResealed() {
    LOG.info("No access key needs COUNTERSIGN_SECOND_SEAL_SECRET any more");
  }

  private Uni<Void> warnOfUnopenable() {
    Object known = seals.fingerprints().toArray(String[]::new);
    return sql.rows("select count(*) from access_keys where sealed_by <> all($1)", known)
        .map(rows -> rows.get(0).getLong(0))
        .invoke(
            count -> {
              if (count > 0) {
                LOG.warnf(
                    "%d access keys are refused, as they were made under another seal secret;"
                        + " set that one as COUNTERSIGN_SECOND_SEAL_SECRET, or delete them",
                    count);
              }
            })
        .replaceWithVoid();
  }
}
