package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.zip.CRC32C;

/**
 * Reads ranges of one blob, which a delete does not interrupt. A read of the whole blob, or of
 * exactly one of its parts, is checked before its last chunk is given out. Every method blocks.
 */
final class BlobReader {
  static final int CHUNK_BYTES = 128 * 1024;

  /** A native image maps and unmaps memory for each array of 128 KiB or more. */
  private static final int ARRAY_BYTES = 64 * 1024;

  private final BlobFiles files;
  private final int chunkBytes;
  private final List<ByteRange> ranges;
  private final Deque<ByteRange> remaining;
  private final CRC32C crc = new CRC32C();
  private boolean begun;
  private OptionalInt expectedCrc = OptionalInt.empty();

  BlobReader(BlobFiles files, List<ByteRange> ranges, int chunkBytes) {
    this.chunkBytes = chunkBytes;
    this.files = files;
    this.ranges = ranges;
    this.remaining = new ArrayDeque<>(ranges);
    remaining.removeIf(range -> range.length() == 0);
  }

  /** The next chunk, which is empty at the end. */
  synchronized Buffer next() throws IOException {
    ByteRange range = remaining.poll();
    if (range == null) {
      return Buffer.buffer();
    }
    if (!begun) {
      begun = true;
      files.open();
      expectedCrc = ranges.size() == 1 ? files.crcOf(range) : OptionalInt.empty();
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
    if (expectedCrc.isPresent()
        && remaining.isEmpty()
        && (int) crc.getValue() != expectedCrc.getAsInt()) {
      throw files.damaged("does not match its checksum");
    }
    return wrapped(arrays);
  }

  synchronized void close() throws IOException {
    remaining.clear();
    files.close();
  }

  private byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    files.read(ByteBuffer.wrap(bytes), offset);
    if (expectedCrc.isPresent()) {
      crc.update(bytes);
    }
    return bytes;
  }

  /** Vert.x 4 has no other way to take arrays without copying them. */
  @SuppressWarnings("deprecation")
  private static Buffer wrapped(byte[][] arrays) {
    return Buffer.buffer(Unpooled.wrappedBuffer(arrays));
  }
}
