package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreError;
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
import org.jspecify.annotations.Nullable;

/** Reads ranges of one blob through one handle, which outlives a delete. Every method blocks. */
final class BlobReader {
  private static final int CHUNK_BYTES = 128 * 1024;

  private final Path file;
  private final long size;
  private final Deque<ByteRange> remaining;
  private @Nullable FileChannel channel;

  BlobReader(Path file, long size, List<ByteRange> ranges) {
    this.file = file;
    this.size = size;
    this.remaining = new ArrayDeque<>(ranges);
    remaining.removeIf(range -> range.length() == 0);
  }

  /** The next chunk, which is empty at the end. */
  synchronized Buffer next() throws IOException {
    ByteRange range = remaining.poll();
    if (range == null) {
      return Buffer.buffer();
    }
    ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(CHUNK_BYTES, range.length()));
    FileChannel source = open();
    while (chunk.hasRemaining()) {
      if (source.read(chunk, range.offset() + chunk.position()) < 0) {
        throw StoreError.DAMAGED.problem();
      }
    }
    if (chunk.capacity() < range.length()) {
      remaining.push(
          new ByteRange(range.offset() + chunk.capacity(), range.length() - chunk.capacity()));
    }
    return Buffer.buffer(chunk.array());
  }

  synchronized void close() throws IOException {
    remaining.clear();
    if (channel != null) {
      channel.close();
    }
  }

  private FileChannel open() throws IOException {
    if (channel == null) {
      try {
        channel = FileChannel.open(file, StandardOpenOption.READ);
      } catch (NoSuchFileException e) {
        throw StoreError.CHANGED.problem();
      }
      if (channel.size() != size) {
        throw StoreError.DAMAGED.problem();
      }
    }
    return channel;
  }
}
