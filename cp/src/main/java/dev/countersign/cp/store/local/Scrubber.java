package dev.countersign.cp.store.local;

import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.protocol.InvalidInputException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Reads stored files from the disk, and compares them with their rows. It changes nothing. */
@Singleton
class Scrubber {
  private static final int BATCH_OBJECTS = 1000;
  private static final long BATCH_BYTES = 256L << 20;

  /** How many of the versions that share a damaged file are reported. */
  private static final int MAX_SHARERS = 100;

  private final VersionRows versions;
  private final Blobs blobs;
  private final DataDir dir;

  Scrubber(VersionRows versions, Blobs blobs, DataDir dir) {
    this.versions = versions;
    this.blobs = blobs;
    this.dir = dir;
  }

  Uni<ScrubReport> batchAfter(String marker) {
    UUID after =
        marker.isEmpty()
            ? new UUID(0, 0)
            : DataDir.parseBlob(marker)
                .orElseThrow(
                    () ->
                        new InvalidInputException(
                            "marker must be the \"next\" of an earlier answer"));
    return versions.after(after, BATCH_OBJECTS).chain(this::check);
  }

  private Uni<ScrubReport> check(List<ObjectInfo> candidates) {
    int count = 0;
    long bytes = 0;
    while (count < candidates.size() && bytes < BATCH_BYTES) {
      bytes += candidates.get(count++).size();
    }
    List<ObjectInfo> batch = candidates.subList(0, count);
    long batchBytes = bytes;
    boolean more = count < candidates.size() || count == BATCH_OBJECTS;
    Optional<String> next =
        more ? Optional.of(Blob.of(batch.get(count - 1)).id().toString()) : Optional.empty();
    return Multi.createFrom()
        .iterable(batch)
        .onItem()
        .transformToUniAndConcatenate(this::damageOf)
        .collect()
        .asList()
        .map(
            found ->
                new ScrubReport(
                    batch.size(), batchBytes, found.stream().flatMap(List::stream).toList(), next));
  }

  private Uni<List<ScrubReport.Damage>> damageOf(ObjectInfo object) {
    return blobs
        .onDisk(() -> problemOf(object))
        .chain(
            problem ->
                problem.isEmpty()
                    ? Uni.createFrom().item(List.of())
                    : affected(Blob.of(object), problem.get()));
  }

  /** None if the object was replaced meanwhile: it has lost its old file, which is no damage. */
  private Uni<List<ScrubReport.Damage>> affected(Blob blob, String problem) {
    return versions
        .having(blob.id(), MAX_SHARERS)
        .map(
            sharers ->
                sharers.stream()
                    .map(
                        version ->
                            new ScrubReport.Damage(version.name(), version.versionId(), problem))
                    .toList());
  }

  private Optional<String> problemOf(ObjectInfo object) {
    Blob blob = Blob.of(object);
    try {
      return blobs.joined().has(blob.id())
          ? new JoinedScrub(blobs.joined()).problemOf(blob)
          : problemOfFile(object);
    } catch (NoSuchFileException e) {
      return Optional.of("its file is missing");
    } catch (IOException e) {
      return Optional.of("its file cannot be read: " + e.getMessage());
    }
  }

  private Optional<String> problemOfFile(ObjectInfo object) throws IOException {
    MessageDigest md5 = Md5.start();
    try (InputStream in =
        new DigestInputStream(Files.newInputStream(dir.blob(Blob.of(object).id())), md5)) {
      long size = in.transferTo(OutputStream.nullOutputStream());
      if (size != object.size()) {
        return Optional.of("its file has %d bytes instead of %d".formatted(size, object.size()));
      }
      return Md5.finish(md5).equals(object.etag())
          ? Optional.empty()
          : Optional.of("its bytes do not match its checksum");
    }
  }
}
