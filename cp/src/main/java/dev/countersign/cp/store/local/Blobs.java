package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.StoreFull;
import dev.countersign.service.limit.Workers;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import org.jboss.logging.Logger;

/** Objects' bytes as immutable files, streamed with back-pressure on a pool of disk workers. */
@Singleton
class Blobs {
  private static final Logger LOG = Logger.getLogger(Blobs.class);

  private static final int THREADS = 32;

  /** A transfer has one task waiting at most, so the count of connections is the real bound. */
  private static final int MAX_WAITING = 65_536;

  private static final long NEARLY_FULL_BYTES = 1 << 20;

  /**
   * Waking a worker costs as much as copying 128 KiB, so a few transfers at a time get larger
   * pieces.
   */
  private static final int FAST_LANES = 6;

  private static final int FAST_PIECE_BYTES = 1 << 20;

  private static final long SLOW_TO_FREE_BYTES = 64L << 20;

  interface DiskAction {
    void run() throws IOException;
  }

  private final Workers workers = new Workers("disk", THREADS, MAX_WAITING);
  private final DataDir dir;
  private final JoinedBlobs joined;
  private final Semaphore fastLanes = new Semaphore(FAST_LANES);

  Blobs(DataDir dir) {
    this.dir = dir;
    this.joined = new JoinedBlobs(dir);
  }

  /** A full disk still serves, so this only looks for the folder's volume. */
  Uni<Void> check() {
    return onDisk(dir::storeId)
        .invoke(
            id -> {
              if (id.isEmpty()) {
                throw new DiskFailed();
              }
            })
        .replaceWithVoid();
  }

  /** Gives a durable blob, or leaves no file behind. */
  Uni<BlobWriter.Written> write(UUID id, Multi<Buffer> body, Optional<String> expectedEtag) {
    BlobWriter writer = new BlobWriter(dir, id, task -> inBackground(task::run));
    return Uni.createFrom()
        .deferred(() -> drain(body, writer))
        .chain(() -> onDisk(() -> writer.finish(expectedEtag)))
        .onFailure()
        .call(() -> tidy(writer::abandon))
        .onCancellation()
        .call(() -> tidy(writer::abandon));
  }

  /** Makes a durable blob of these, which stay as they are, or leaves no file behind. */
  Uni<Blob> join(UUID id, List<Blob> parts) {
    return onDisk(() -> joined.join(id, parts)).onFailure().call(() -> delete(List.of(id)));
  }

  JoinedBlobs joined() {
    return joined;
  }

  Multi<Buffer> read(Blob blob, List<ByteRange> ranges) {
    return Multi.createFrom()
        .deferred(
            () -> {
              boolean fast = blob.size() > 4 * FAST_PIECE_BYTES && fastLanes.tryAcquire();
              BlobReader reader =
                  new BlobReader(
                      new BlobFiles(dir, joined, blob),
                      ranges,
                      fast ? FAST_PIECE_BYTES : BlobReader.CHUNK_BYTES);
              Uni<Buffer> next = onDisk(reader::next);
              return Multi.createBy()
                  .repeating()
                  .<Buffer>uni(fast ? new ReadAhead(next) : () -> next)
                  .until(chunk -> chunk.length() == 0)
                  .onTermination()
                  .call(
                      () -> {
                        fastLanes.release(fast ? 1 : 0);
                        return tidy(reader::close);
                      });
            });
  }

  /** Never fails: what it cannot remove is left to the orphan sweep. */
  Uni<Void> delete(Collection<UUID> blobs) {
    return blobs.isEmpty() ? Uni.createFrom().voidItem() : tidy(() -> remove(blobs));
  }

  /** For what a write has replaced. The writer does not wait while a large file is freed. */
  Uni<Void> deleteReplaced(List<UUID> blobs) {
    if (blobs.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return tidy(
        () -> {
          if (blobs.stream().noneMatch(this::isSlowToFree)) {
            remove(blobs);
          } else {
            inBackground(() -> remove(blobs));
          }
        });
  }

  <T> Uni<T> onDisk(Callable<T> work) {
    return workers.call(
        () -> {
          try {
            return work.call();
          } catch (IOException e) {
            LOG.errorf("The data folder failed: %s", e.toString());
            throw isFull(e) ? new StoreFull() : new DiskFailed();
          }
        });
  }

  private Uni<Void> drain(Multi<Buffer> body, BlobWriter writer) {
    boolean fast = fastLanes.tryAcquire();
    return WriteBehind.drain(
            body,
            fast ? FAST_PIECE_BYTES : WriteBehind.BATCH_BYTES,
            chunks -> run(() -> writer.append(chunks)))
        .onTermination()
        .invoke(() -> fastLanes.release(fast ? 1 : 0));
  }

  private Uni<Void> run(DiskAction action) {
    return onDisk(
            () -> {
              action.run();
              return true;
            })
        .replaceWithVoid();
  }

  private void remove(Collection<UUID> blobs) throws IOException {
    for (UUID blob : blobs) {
      if (joined.has(blob)) {
        joined.remove(blob);
      } else {
        Files.deleteIfExists(dir.blob(blob));
      }
    }
  }

  private boolean isSlowToFree(UUID blob) {
    return joined.has(blob) || dir.blob(blob).toFile().length() >= SLOW_TO_FREE_BYTES;
  }

  private void inBackground(DiskAction action) {
    tidy(action).subscribe().with(done -> {});
  }

  private Uni<Void> tidy(DiskAction action) {
    return run(action).onFailure().recoverWithNull();
  }

  /** Java gives no errno, and the message depends on the locale, so the free space counts too. */
  private boolean isFull(IOException failure) {
    String message = String.valueOf(failure.getMessage());
    try {
      return message.contains("No space left")
          || message.contains("quota exceeded")
          || dir.isFull(NEARLY_FULL_BYTES);
    } catch (IOException e) {
      return false;
    }
  }
}
