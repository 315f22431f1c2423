package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.StoreError;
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
import org.jspecify.annotations.Nullable;

/** Writes one blob: under a temporary name, then synced and renamed. Every method blocks. */
final class BlobWriter {
  record Written(UUID blob, long size, String etag) {}

  private final UUID blob = UUID.randomUUID();
  private final MessageDigest md5 = Md5.start();
  private final DataDir dir;
  private @Nullable FileChannel channel;
  private boolean abandoned;

  BlobWriter(DataDir dir) {
    this.dir = dir;
  }

  synchronized int append(List<Buffer> chunks) throws IOException {
    FileChannel file = open();
    int written = 0;
    for (Buffer chunk : chunks) {
      ByteBuffer bytes = ByteBuffer.wrap(chunk.getBytes());
      md5.update(bytes.array());
      while (bytes.hasRemaining()) {
        written += file.write(bytes);
      }
    }
    return written;
  }

  synchronized Written finish(Optional<String> expectedEtag) throws IOException {
    String etag = Md5.finish(md5);
    if (!expectedEtag.orElse(etag).equalsIgnoreCase(etag)) {
      throw StoreError.CHECKSUM.problem();
    }
    long size;
    try (FileChannel file = open()) {
      size = file.position();
      file.force(true);
    }
    Path target = Files.move(dir.incoming(blob), dir.blob(blob), StandardCopyOption.ATOMIC_MOVE);
    DataDir.sync(requireNonNull(target.getParent()));
    return new Written(blob, size, etag);
  }

  synchronized void abandon() throws IOException {
    abandoned = true;
    if (channel != null) {
      channel.close();
      Files.deleteIfExists(dir.incoming(blob));
      Files.deleteIfExists(dir.blob(blob));
    }
  }

  private FileChannel open() throws IOException {
    if (abandoned) {
      throw new ClosedChannelException();
    }
    if (channel == null) {
      channel =
          FileChannel.open(
              dir.incoming(blob), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    }
    return channel;
  }
}
