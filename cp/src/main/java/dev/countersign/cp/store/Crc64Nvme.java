package dev.countersign.cp.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/**
 * CRC-64/NVME, which the JDK lacks, and for which AWS's library needs native code. It is the AWS
 * command's default, so it takes eight bytes at a step.
 */
final class Crc64Nvme implements java.util.zip.Checksum {
  /** At {@code 256 * n + b}: the remainder of the byte b, followed by n zero bytes. */
  private static final long[] TABLE =
      IntStream.range(0, 256 * Long.BYTES).mapToLong(Crc64Nvme::remainder).toArray();

  private long state = -1;

  @Override
  public void update(int value) {
    state = TABLE[(int) (state ^ value) & 0xff] ^ (state >>> 8);
  }

  @Override
  public void update(byte[] bytes, int offset, int length) {
    ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.LITTLE_ENDIAN);
    while (rest.remaining() >= Long.BYTES) {
      long word = state ^ rest.getLong();
      long next = 0;
      for (int i = 0; i < Long.BYTES; i++) {
        next ^= TABLE[256 * (Long.BYTES - 1 - i) + ((int) (word >>> (Byte.SIZE * i)) & 0xff)];
      }
      state = next;
    }
    while (rest.hasRemaining()) {
      update(rest.get());
    }
  }

  @Override
  public long getValue() {
    return ~state;
  }

  @Override
  public void reset() {
    state = -1;
  }

  private static long remainder(int index) {
    long value = index % 256;
    for (int bit = 0; bit < Byte.SIZE * (1 + index / 256); bit++) {
      value = Crc.CRC64NVME.timesX(value);
    }
    return value;
  }
}
