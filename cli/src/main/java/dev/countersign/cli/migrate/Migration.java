package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.s3.S3Bucket;
import dev.countersign.cli.s3.S3Endpoint;
import dev.countersign.cli.s3.S3Exception;
import dev.countersign.cli.s3.S3Head;
import dev.countersign.cli.s3.S3Object;
import dev.countersign.cli.s3.S3Transfer;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Output;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Copies the objects of a route: plain ones first, and then the manifests that are made of them.
 * Swift's API alone shows manifests and expiries, and S3's alone shows tags, parts and locks.
 */
final class Migration {
  private final CountersignClient client;
  private final Route route;
  private final Copier copier;
  private final CopyOptions options;
  private final S3Endpoint from;
  private final S3Endpoint to;
  private final Map<Location, Copier.Head> manifests = new ConcurrentHashMap<>();
  private final List<BucketSettings> begun = new ArrayList<>();
  private final Tally tally = new Tally();

  Migration(CountersignClient client, Route route, CopyOptions options) {
    this.client = client;
    this.route = route;
    this.copier = new Copier(client, route);
    this.options = options;
    this.from = S3Endpoint.ofOwner(client, route.source());
    this.to = S3Endpoint.ofOwner(client, route.destination());
  }

  Tally run(Output output) throws IOException {
    if (tally.add(Batch.run(output, options.jobs, this::addContainers)).skipped() == 0) {
      // One at a time, since a manifest may be the segment of another.
      tally.add(Batch.run(output, 1, this::addManifests));
    }
    // Last, so that a container's quota does not stop its own objects.
    if (tally.code == ExitCode.DONE && !options.dryRun) {
      for (Location container : route.sourceContainers()) {
        copier.copyMetadata(container);
      }
      if (route.isWholeAccount()) {
        copier.copyMetadata(route.source());
      }
      tally.add(BucketSettings.copyTheRest(begun, output));
    }
    return tally;
  }

  private void addContainers(Batch batch) throws IOException {
    for (Location container : route.sourceContainers()) {
      try {
        addContainer(batch, container);
      } catch (S3Exception | CountersignException | Failure e) {
        batch.addFailure(container.path(), e);
      }
    }
  }

  private void addContainer(Batch batch, Location container) throws IOException {
    S3Bucket source = from.bucket(container.container());
    S3Bucket target = to.bucket(route.target(container).container());
    BucketSettings settings = BucketSettings.read(source, target, options.currentOnly);
    if (!options.dryRun) {
      client.storage().makeContainer(route.target(container));
      settings.prepareTarget();
    }
    begun.add(settings);
    if (settings.hasVersions()) {
      new BucketCopy(source, target, tally, options.dryRun)
          .addTo(
              batch, true, (key, progress) -> bringIfSwiftsOwn(container.withName(key), progress));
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
                      return head.isEmpty()
                          ? 0
                          : bringOrPutOff(entry.location(), head.get(), entry.bytes(), progress);
                    }));
  }

  private void addManifests(Batch batch) throws IOException {
    for (Location manifest : List.copyOf(manifests.keySet())) {
      batch.add(manifest.path(), 0, progress -> bringManifest(manifest));
    }
  }

  private Optional<Long> bringIfSwiftsOwn(Location source, Progress progress) throws IOException {
    Optional<Copier.Head> head = copier.stored(source).filter(it -> it.isManifest() || expires(it));
    return head.isEmpty()
        ? Optional.empty()
        : Optional.of(bringOrPutOff(source, head.get(), 0, progress));
  }

  private long bringOrPutOff(Location source, Copier.Head head, long size, Progress progress)
      throws IOException {
    if (head.isManifest()) {
      manifests.put(source, head);
      return 0;
    }
    return bring(source, head, size, progress);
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
    S3Object original = from.bucket(source.container()).object(source.name());
    S3Object copy = to.bucket(route.target(source).container()).object(source.name());
    // Only S3 can keep an object's parts, and take more than 5 GiB.
    Optional<S3Head> inParts =
        head.etag().isEmpty() && !head.isManifest() && !expires(head)
            ? original.head()
            : Optional.empty();
    boolean isThere =
        (inParts.isPresent() && hasSameParts(source, head, inParts.get(), copy))
            || copier.isThere(source, head);
    long bytes = isThere ? 0 : size;
    if (!options.dryRun) {
      if (!isThere && inParts.isPresent()) {
        new S3Transfer(original, inParts.get(), copy, progress).run();
      } else if (!isThere) {
        bytes = copier.copy(source, progress);
      }
      original.copyTagsTo(copy);
    }
    (isThere ? tally.unchanged : tally.copied).increment();
    return bytes;
  }

  private boolean hasSameParts(Location source, Copier.Head head, S3Head parts, S3Object copy)
      throws IOException {
    return copier.stored(route.target(source)).equals(Optional.of(head))
        && copy.head().map(S3Head::etag).equals(Optional.of(parts.etag()));
  }

  private static boolean expires(Copier.Head head) {
    return head.headers().containsKey("x-delete-at");
  }
}
