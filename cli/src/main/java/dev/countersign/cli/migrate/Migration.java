package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Output;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * Copies the objects of a route: plain ones first, and then the manifests that are made of them.
 */
final class Migration {
  private final CountersignClient client;
  private final Route route;
  private final Copier copier;
  private final boolean dryRun;
  private final Map<Location, Copier.Head> manifests = new ConcurrentHashMap<>();
  private final LongAdder copied = new LongAdder();
  private final LongAdder unchanged = new LongAdder();

  record Report(long copied, long unchanged, long bytes, long failed, ExitCode code) {}

  Migration(CountersignClient client, Route route, boolean dryRun) {
    this.client = client;
    this.route = route;
    this.copier = new Copier(client, route);
    this.dryRun = dryRun;
  }

  Report run(Output output, int jobs) throws IOException {
    Batch.Summary plain =
        Batch.run(
            output,
            jobs,
            batch -> {
              for (Location container : route.sourceContainers()) {
                addContainer(batch, container);
              }
            });
    // One at a time, since a manifest may be the segment of another.
    Batch.Summary large =
        Batch.run(
            output,
            1,
            batch -> {
              for (Location manifest :
                  plain.skipped() > 0 ? List.<Location>of() : List.copyOf(manifests.keySet())) {
                batch.add(manifest.path(), 0, progress -> bringManifest(manifest));
              }
            });
    ExitCode code = plain.code() == ExitCode.DONE ? large.code() : plain.code();
    // Last, so that a container's quota does not stop its own objects.
    if (code == ExitCode.DONE && !dryRun) {
      for (Location container : route.sourceContainers()) {
        copier.copyMetadata(container);
      }
      if (route.isWholeAccount()) {
        copier.copyMetadata(route.source());
      }
    }
    return new Report(
        copied.sum(),
        unchanged.sum(),
        plain.bytes() + large.bytes(),
        plain.failed() + plain.skipped() + large.failed() + large.skipped(),
        code);
  }

  private void addContainer(Batch batch, Location container) throws IOException {
    try {
      if (!dryRun) {
        client.storage().makeContainer(route.target(container));
      }
    } catch (CountersignException e) {
      batch.addFailure(container.path(), e);
      return;
    }
    client
        .storage()
        .list(
            container,
            true,
            entry ->
                batch.add(
                    entry.location().path(),
                    entry.bytes(),
                    progress -> {
                      Optional<Copier.Head> head = copier.stored(entry.location());
                      head.filter(Copier.Head::isManifest)
                          .ifPresent(manifest -> manifests.put(entry.location(), manifest));
                      return head.isEmpty() || head.get().isManifest()
                          ? 0
                          : bring(entry.location(), head.get(), entry.bytes(), progress);
                    }));
  }

  private long bringManifest(Location manifest) throws IOException {
    Copier.Head head = manifests.remove(manifest);
    if (head == null) {
      return 0;
    }
    long bytes = 0;
    for (Location segment : head.isStatic() ? copier.segmentsOf(manifest) : List.<Location>of()) {
      bytes += bringManifest(segment);
    }
    return bytes + bring(manifest, head, 0, Progress.NONE);
  }

  private long bring(Location source, Copier.Head head, long size, Progress progress)
      throws IOException {
    if (copier.isThere(source, head)) {
      unchanged.increment();
      return 0;
    }
    long bytes = dryRun ? size : copier.copy(source, progress);
    copied.increment();
    return bytes;
  }
}
