package dev.countersign.cli.s3;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** Reports how many bytes have been read so far. */
final class MeteredStream extends FilterInputStream {
  private final LongConsumer listener;
  private long count;

  MeteredStream(InputStream source, LongConsumer listener) {
    super(source);
    this.listener = listener;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int read = in.read(into, offset, length);
    count += Math.max(read, 0);
    listener.accept(count);
    return read;
  }
}
