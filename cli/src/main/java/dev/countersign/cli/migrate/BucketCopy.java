package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.s3.S3Bucket;
import dev.countersign.cli.s3.S3Head;
import dev.countersign.cli.s3.S3Transfer;
import dev.countersign.cli.s3.S3Version;
import dev.countersign.client.Progress;
import dev.countersign.client.Visitor;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Copies a bucket's objects through S3, each name's versions in their order. */
record BucketCopy(S3Bucket source, S3Bucket target, Tally tally, boolean dryRun) {
  /** May take over a name's current version, once the older ones have been copied. */
  @FunctionalInterface
  interface Detour {
    Detour NONE = (key, progress) -> Optional.empty();

    /** The number of bytes that it copied, or empty to leave the version to S3. */
    Optional<Long> take(String key, Progress progress) throws IOException;
  }

  void addTo(Batch batch, boolean withVersions, Detour detour) throws IOException {
    Visitor<List<S3Version>> add =
        history ->
            batch.add(
                source.name() + "/" + history.get(0).key(),
                history.stream().mapToLong(S3Version::size).sum(),
                progress -> bring(history, detour, progress));
    if (withVersions) {
      source.listHistories(add);
    } else {
      source.listCurrent(add);
    }
  }

  /** Stops at the first failure, since a version cannot be put in below a later one. */
  private long bring(List<S3Version> history, Detour detour, Progress progress) throws IOException {
    S3Version current = history.get(history.size() - 1);
    List<S3Version> backlog = Backlog.of(history, target.history(current.key()), this::isCopy);
    tally.unchanged.add(history.size() - backlog.size());
    if (backlog.isEmpty() && !current.isDeleteMarker() && !dryRun) {
      source.object(current).copyTagsTo(target.object(current.key()));
    }
    long total = backlog.stream().mapToLong(S3Version::size).sum();
    long bytes = 0;
    for (S3Version version : backlog) {
      long before = bytes;
      Progress share = (done, ofVersion) -> progress.update(before + done, total);
      Optional<Long> taken =
          version.equals(current) && !version.isDeleteMarker()
              ? detour.take(version.key(), share)
              : Optional.empty();
      bytes += taken.isPresent() ? taken.get() : copy(version, share);
    }
    return bytes;
  }

  private long copy(S3Version version, Progress progress) throws IOException {
    if (!dryRun && version.isDeleteMarker()) {
      target.object(version.key()).delete();
    } else if (!dryRun) {
      Optional<S3Head> head = source.object(version).head();
      if (head.isEmpty()) {
        return 0;
      }
      new S3Transfer(source.object(version), head.get(), target.object(version.key()), progress)
          .run();
    }
    tally.copied.increment();
    return version.size();
  }

  /** Where the source's ETag is no MD5, a copy may have another, and only its size can tell. */
  private boolean isCopy(S3Version version, S3Version copy) throws IOException {
    Optional<S3Head> head = source.object(version).head();
    return head.isPresent() && head.get().md5().isEmpty() && head.get().size() == copy.size();
  }
}
