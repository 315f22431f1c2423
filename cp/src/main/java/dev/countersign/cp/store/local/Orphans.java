package dev.countersign.cp.store.local;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/** Removes files that a crash or an outage left without a row. */
@Singleton
class Orphans {
  private static final Logger LOG = Logger.getLogger(Orphans.class);

  /** Each blob of a batch may take one of PostgreSQL's limited locks. */
  private static final int BATCH = 500;

  /** A sweep reads every folder, so sweeps lie this many grace periods apart: 6 h by default. */
  private static final int GRACES_BETWEEN_SWEEPS = 72;

  private final Set<UUID> underWay = ConcurrentHashMap.newKeySet();
  private final DataDir dir;
  private final Blobs blobs;
  private final VersionRows versions;
  private final Sql sql;
  private final InstantSource clock;
  private final Duration grace;

  Orphans(
      DataDir dir,
      Blobs blobs,
      VersionRows versions,
      Sql sql,
      InstantSource clock,
      CpSettings settings) {
    this.dir = dir;
    this.blobs = blobs;
    this.versions = versions;
    this.sql = sql;
    this.clock = clock;
    this.grace = settings.orphanGrace();
  }

  /** Gives the work a new blob's id, whose file no sweep touches until the work has ended. */
  <T> Uni<T> withNewBlob(Function<UUID, Uni<T>> work) {
    return Uni.createFrom()
        .item(UUID::randomUUID)
        .invoke(underWay::add)
        .chain(
            id -> Uni.createFrom().<T>deferred(() -> work.apply(id)).eventually(() -> release(id)));
  }

  void start(Sweeps sweeps) {
    sweeps.repeat(
        "remove orphaned files", grace, grace.multipliedBy(GRACES_BETWEEN_SWEEPS), this::sweep);
  }

  private void release(UUID id) {
    underWay.remove(id);
  }

  private Uni<Void> sweep() {
    return Multi.createFrom()
        .range(0, DataDir.SHARDS)
        .onItem()
        .transformToUniAndConcatenate(shard -> blobs.onDisk(() -> dir.blobsIn(shard)))
        .onItem()
        .<UUID>disjoint()
        .group()
        .intoLists()
        .of(BATCH)
        .onItem()
        .transformToUniAndConcatenate(this::removeOrphansAmong)
        .collect()
        .with(Collectors.summingInt(List::size))
        .call(() -> sql.rows("delete from condemned_blobs where since < now() - interval '7 days'"))
        .invoke(
            removed -> LOG.infof("Swept the data folder and removed %d orphaned files", removed))
        .replaceWithVoid();
  }

  private Uni<List<UUID>> removeOrphansAmong(List<UUID> files) {
    return versions
        .unreferenced(files)
        .chain(rowless -> blobs.onDisk(() -> rowless.stream().filter(this::isIdle).toList()))
        .chain(this::condemn)
        .call(blobs::delete);
  }

  private boolean isIdle(UUID id) {
    long cutoff = clock.instant().minus(grace).toEpochMilli();
    return !underWay.contains(id) && dir.blob(id).toFile().lastModified() <= cutoff;
  }

  /** A commit that we gave up on may still arrive, so the database has the last word. */
  private Uni<List<UUID>> condemn(List<UUID> idle) {
    if (idle.isEmpty()) {
      return Uni.createFrom().item(idle);
    }
    String statement =
        "select array_agg(blob) as freed from unnest($1::uuid[]) as idle (blob) where condemn_blob(blob)";
    return sql.rows(statement, (Object) idle.toArray(UUID[]::new)).map(ObjectColumns::freed);
  }
}
