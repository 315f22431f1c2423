package dev.countersign.cp.store.local;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/** Removes expired objects, and files that a crash or an outage left without a row. */
@Singleton
class Orphans {
  private static final Logger LOG = Logger.getLogger(Orphans.class);
  private static final int BATCH = 1000;

  /** A sweep reads every folder, so sweeps lie this many grace periods apart: 6 h by default. */
  private static final int GRACES_BETWEEN_SWEEPS = 72;

  /** Blobs whose rows are being committed. */
  private final Set<UUID> spared = ConcurrentHashMap.newKeySet();

  private final DataDir dir;
  private final Blobs blobs;
  private final ObjectRows objects;
  private final InstantSource clock;
  private final Duration grace;

  Orphans(DataDir dir, Blobs blobs, ObjectRows objects, InstantSource clock, CpSettings settings) {
    this.dir = dir;
    this.blobs = blobs;
    this.objects = objects;
    this.clock = clock;
    this.grace = settings.orphanGrace();
  }

  void spare(UUID blob) {
    spared.add(blob);
  }

  void release(UUID blob) {
    spared.remove(blob);
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat("remove expired objects", this::removeExpired);
    sweeps.repeat(
        "remove orphaned files", grace, grace.multipliedBy(GRACES_BETWEEN_SWEEPS), this::sweep);
  }

  private Uni<Void> removeExpired() {
    return Multi.createBy()
        .repeating()
        .uni(() -> objects.deleteExpired(BATCH).call(blobs::delete))
        .until(freed -> freed.size() < BATCH)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<Void> sweep() {
    return Multi.createFrom()
        .range(0, DataDir.SHARDS)
        .onItem()
        .transformToUniAndConcatenate(shard -> blobs.onDisk(() -> oldBlobsIn(shard)))
        .onItem()
        .<UUID>disjoint()
        .group()
        .intoLists()
        .of(BATCH)
        .onItem()
        .transformToUniAndConcatenate(
            candidates -> objects.unreferenced(candidates).call(blobs::delete))
        .collect()
        .with(Collectors.summingInt(List::size))
        .invoke(
            removed -> LOG.infof("Swept the data folder and removed %d orphaned files", removed))
        .replaceWithVoid();
  }

  /** A young file may belong to a commit that is still on its way, even one we gave up on. */
  private List<UUID> oldBlobsIn(int shard) throws IOException {
    long cutoff = clock.instant().minus(grace).toEpochMilli();
    List<UUID> old = new ArrayList<>();
    for (Path file : dir.blobsIn(shard)) {
      DataDir.parseBlob(file.getFileName().toString())
          .filter(blob -> !spared.contains(blob) && file.toFile().lastModified() <= cutoff)
          .ifPresent(old::add);
    }
    return old;
  }
}
