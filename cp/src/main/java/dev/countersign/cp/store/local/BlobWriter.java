package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.StoreError;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InterruptedIOException;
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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Writes one blob: under a temporary name, then renamed and synced. Every method blocks. */
final class BlobWriter {
  /** Syncing as it goes keeps the disk at work, and keeps short the sync at the end. */
  private static final long SYNC_EVERY_BYTES = 16L << 20;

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
  private FutureTask<Boolean> syncing = new FutureTask<>(() -> true);

  BlobWriter(DataDir dir, UUID id, Executor background) {
    this.background = background;
    syncing.run();
    this.dir = dir;
    this.id = id;
  }

  synchronized void append(List<Buffer> chunks) throws IOException {
    FileChannel file = open();
    for (Buffer chunk : chunks) {
      byte[] bytes = chunk.getBytes();
      md5.update(bytes);
      crc.update(bytes);
      ByteBuffer rest = ByteBuffer.wrap(bytes);
      while (rest.hasRemaining()) {
        size += file.write(rest);
      }
    }
    if (size - synced >= SYNC_EVERY_BYTES && syncing.isDone()) {
      awaitSync();
      synced = size;
      syncing =
          new FutureTask<>(
              () -> {
                file.force(false);
                return true;
              });
      background.execute(syncing);
    }
  }

  synchronized Written finish(Optional<String> expectedEtag) throws IOException {
    String etag = Md5.finish(md5);
    if (!expectedEtag.orElse(etag).equalsIgnoreCase(etag)) {
      throw StoreError.CHECKSUM.problem();
    }
    awaitSync();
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

  /** Linux reports a failed write to one sync only, so the outcome of each counts. */
  private void awaitSync() throws IOException {
    try {
      syncing.run();
      syncing.get();
    } catch (ExecutionException e) {
      throw new IOException(String.valueOf(e.getCause()), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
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
