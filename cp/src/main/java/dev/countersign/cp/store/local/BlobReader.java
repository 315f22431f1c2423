package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.service.problem.Failure;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.zip.CRC32C;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Reads ranges of one blob through one handle, which outlives a delete. A read of the whole blob is
 * checked before its last chunk is given out. Every method blocks.
 */
final class BlobReader {
  private static final Logger LOG = Logger.getLogger(BlobReader.class);
  static final int CHUNK_BYTES = 128 * 1024;

  /** A native image maps and unmaps memory for each array of 128 KiB or more. */
  private static final int ARRAY_BYTES = 64 * 1024;

  private final Path file;
  private final Blob blob;
  private final int chunkBytes;
  private final Deque<ByteRange> remaining;
  private final @Nullable CRC32C crc;
  private @Nullable FileChannel channel;

  BlobReader(Path file, Blob blob, List<ByteRange> ranges, int chunkBytes) {
    this.chunkBytes = chunkBytes;
    this.file = file;
    this.blob = blob;
    this.remaining = new ArrayDeque<>(ranges);
    this.crc = ranges.equals(List.of(ByteRange.all(blob.size()))) ? new CRC32C() : null;
    remaining.removeIf(range -> range.length() == 0);
  }

  /** The next chunk, which is empty at the end. */
  synchronized Buffer next() throws IOException {
    ByteRange range = remaining.poll();
    if (range == null) {
      return Buffer.buffer();
    }
    int length = (int) Math.min(chunkBytes, range.length());
    byte[][] arrays = new byte[(length + ARRAY_BYTES - 1) / ARRAY_BYTES][];
    for (int i = 0; i < arrays.length; i++) {
      int start = i * ARRAY_BYTES;
      arrays[i] = read(range.offset() + start, Math.min(ARRAY_BYTES, length - start));
    }
    if (length < range.length()) {
      remaining.push(new ByteRange(range.offset() + length, range.length() - length));
    }
    if (crc != null && remaining.isEmpty() && (int) crc.getValue() != blob.crc32c()) {
      throw damaged("does not match its checksum");
    }
    return wrapped(arrays);
  }

  synchronized void close() throws IOException {
    remaining.clear();
    if (channel != null) {
      channel.close();
    }
  }

  private byte[] read(long offset, int length) throws IOException {
    FileChannel source = open();
    byte[] bytes = new byte[length];
    ByteBuffer target = ByteBuffer.wrap(bytes);
    while (target.hasRemaining()) {
      if (source.read(target, offset + target.position()) < 0) {
        throw damaged("has been cut short");
      }
    }
    if (crc != null) {
      crc.update(bytes);
    }
    return bytes;
  }

  private FileChannel open() throws IOException {
    if (channel == null) {
      try {
        channel = FileChannel.open(file, StandardOpenOption.READ);
      } catch (NoSuchFileException e) {
        throw new ObjectChanged();
      }
      if (channel.size() != blob.size()) {
        throw damaged("has the wrong size");
      }
    }
    return channel;
  }

  private Failure damaged(String how) {
    LOG.errorf("The file of blob %s %s; run a scrub", blob.id(), how);
    return new ObjectDamaged();
  }

  /** Vert.x 4 has no other way to take arrays without copying them. */
  @SuppressWarnings("deprecation")
  private static Buffer wrapped(byte[][] arrays) {
    return Buffer.buffer(Unpooled.wrappedBuffer(arrays));
  }
}
