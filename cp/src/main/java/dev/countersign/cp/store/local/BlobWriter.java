package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Writes one blob: under a temporary name, then renamed and synced. Every method blocks. */
final class BlobWriter {
  /** Syncing as it goes keeps the disk at work, and keeps short the sync at the end. */
  private static final long SYNC_EVERY_BYTES = 16L << 20;

  /** MD5 is the slowest step, so from this size a second worker writes the batch meanwhile. */
  private static final long SHARED_BATCH_BYTES = 512 * 1024;

  record Written(Blob blob, String etag) {}

  private final MessageDigest md5 = Md5.start();
  private final CRC32C crc = new CRC32C();
  private final DataDir dir;
  private final UUID id;
  private final Executor background;
  private @Nullable FileChannel channel;
  private long size;
  private long synced;
  private boolean abandoned;
  private @Nullable StealableTask writing;
  private @Nullable StealableTask syncing;

  BlobWriter(DataDir dir, UUID id, Executor background) {
    this.background = background;
    this.dir = dir;
    this.id = id;
  }

  synchronized void append(List<Buffer> chunks) throws IOException {
    FileChannel file = open();
    long bytes = chunks.stream().mapToLong(Buffer::length).sum();
    List<ByteBuffer> pieces = chunks.stream().flatMap(BlobWriter::viewsOf).toList();
    await(writing);
    if (bytes < SHARED_BATCH_BYTES) {
      write(file, pieces);
    } else {
      writing = start(() -> write(file, pieces));
    }
    pieces.forEach(piece -> md5.update(piece.duplicate()));
    size += bytes;
    if (size - synced >= SYNC_EVERY_BYTES && (syncing == null || syncing.isDone())) {
      await(syncing);
      synced = size;
      syncing = start(() -> file.force(false));
    }
  }

  synchronized Written finish(Optional<String> expectedEtag) throws IOException {
    String etag = Md5.finish(md5);
    if (!expectedEtag.orElse(etag).equalsIgnoreCase(etag)) {
      throw new ChecksumMismatch();
    }
    await(writing);
    await(syncing);
    Path target = dir.blob(id);
    // No row names the file yet, so it may be renamed first: one journal commit then covers both.
    try (FileChannel file = open()) {
      Files.move(dir.incoming(id), target, StandardCopyOption.ATOMIC_MOVE);
      file.force(true);
    }
    DataDir.sync(requireNonNull(target.getParent()));
    return new Written(new Blob(id, size, (int) crc.getValue()), etag);
  }

  synchronized void abandon() throws IOException {
    abandoned = true;
    if (channel != null) {
      try {
        channel.close();
      } finally {
        Files.deleteIfExists(dir.incoming(id));
        Files.deleteIfExists(dir.blob(id));
      }
    }
  }

  private StealableTask start(Blobs.DiskAction action) {
    StealableTask task = new StealableTask(action);
    background.execute(task);
    return task;
  }

  /**
   * Linux reports a failed write to only one sync, so the outcome of every task must be checked.
   */
  private static void await(@Nullable StealableTask task) throws IOException {
    if (task != null) {
      task.await();
    }
  }

  private void write(FileChannel file, List<ByteBuffer> pieces) throws IOException {
    for (ByteBuffer piece : pieces) {
      crc.update(piece.duplicate());
      ByteBuffer rest = piece.duplicate();
      while (rest.hasRemaining()) {
        file.write(rest);
      }
    }
  }

  /** Vert.x 4 has no other way to read a buffer without copying it. */
  @SuppressWarnings("deprecation")
  private static Stream<ByteBuffer> viewsOf(Buffer chunk) {
    return Stream.of(chunk.getByteBuf().nioBuffers());
  }

  private FileChannel open() throws IOException {
    if (abandoned) {
      throw new ClosedChannelException();
    }
    if (channel == null) {
      channel =
          FileChannel.open(
              dir.incoming(id), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    }
    return channel;
  }
}
