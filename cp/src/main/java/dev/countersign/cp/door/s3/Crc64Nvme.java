package dev.countersign.cp.door.s3;

import java.util.stream.LongStream;

/** CRC-64/NVME, which the JDK lacks, and for which AWS's library needs native code. */
final class Crc64Nvme implements java.util.zip.Checksum {
  private static final long REFLECTED_POLYNOMIAL = 0x9a6c9329ac4bc9b5L;
  private static final long[] TABLE = LongStream.range(0, 256).map(Crc64Nvme::remainder).toArray();

  private long state = -1;

  @Override
  public void update(int value) {
    state = TABLE[(int) (state ^ value) & 0xff] ^ (state >>> 8);
  }

  @Override
  public void update(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      update(bytes[i]);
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

  private static long remainder(long octet) {
    long value = octet;
    for (int bit = 0; bit < Byte.SIZE; bit++) {
      value = (value >>> 1) ^ ((value & 1) == 0 ? 0 : REFLECTED_POLYNOMIAL);
    }
    return value;
  }
}
