package dev.countersign.cp.store;

/**
 * Works out the CRC of two runs of bytes from the CRC of each. Appending n bytes multiplies the
 * first CRC by x^(8n) modulo the polynomial, and adds the second.
 */
public enum Crc {
  CRC32(32, 0xedb88320L),
  CRC32C(32, 0x82f63b78L),
  CRC64NVME(64, 0x9a6c9329ac4bc9b5L);

  /** The polynomial 1. These CRCs are reflected, so the highest bit stands for x^0. */
  private final long one;

  private final long polynomial;

  Crc(int bits, long polynomial) {
    this.one = 1L << (bits - 1);
    this.polynomial = polynomial;
  }

  /** The CRCs are unsigned. That of no bytes is 0. */
  public long combine(long first, long second, long secondLength) {
    long shifted = first;
    long power = one >>> Byte.SIZE;
    for (long rest = secondLength; rest != 0; rest >>>= 1) {
      if ((rest & 1) != 0) {
        shifted = multiply(shifted, power);
      }
      power = multiply(power, power);
    }
    return shifted ^ second;
  }

  long timesX(long value) {
    return (value >>> 1) ^ (polynomial & -(value & 1));
  }

  private long multiply(long left, long right) {
    long product = 0;
    long term = right;
    for (long bit = one; bit != 0; bit >>>= 1) {
      product ^= (left & bit) == 0 ? 0 : term;
      term = timesX(term);
    }
    return product;
  }
}
