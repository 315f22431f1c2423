package dev.countersign.cp.sql;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.UUID;

/**
 * One holder's claim on a key, as a row that runs out unless it is renewed. Unlike an advisory
 * lock, it holds no connection and no transaction while a slow store works.
 */
record Lease(Sql sql, String key, UUID holder) {
  private static final Duration RENEWED_EVERY = Duration.ofSeconds(3);
  private static final String END = "now() + interval '15 seconds'";
  private static final String OURS = " where key = hashtextextended($1, 0) and holder = $2";

  Lease(Sql sql, String key) {
    this(sql, key, UUID.randomUUID());
  }

  /** Says whether the key was free, or its last holder has stopped renewing. */
  Uni<Boolean> tryToTake() {
    String statement =
        "insert into leases values (hashtextextended($1, 0), $2, "
            + END
            + ") on conflict (key) do update set holder = $2, until = excluded.until"
            + " where leases.until < now() returning key";
    return sql.rows(statement, key, holder).map(rows -> !rows.isEmpty());
  }

  Cancellable keepRenewing() {
    return Multi.createFrom()
        .ticks()
        .startingAfter(RENEWED_EVERY)
        .every(RENEWED_EVERY)
        .onOverflow()
        .drop()
        .call(() -> ifPossible("update leases set until = " + END + OURS))
        .subscribe()
        .with(tick -> {});
  }

  Uni<?> release() {
    return ifPossible("delete from leases" + OURS);
  }

  /** An outage is logged where it is met, and the lease then runs out by itself. */
  private Uni<?> ifPossible(String statement) {
    return sql.rows(statement, key, holder).onFailure().recoverWithNull();
  }
}
