package dev.countersign.cp.store;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checksums that a client can have stored with an object. The names are S3's. */
public enum ChecksumAlgorithm {
  CRC32(4),
  CRC32C(4),
  CRC64NVME(8),
  SHA1(20),
  SHA256(32),
  SHA512(64);

  /** A checksum under way. */
  public static final class Sum {
    private final ChecksumAlgorithm algorithm;
    private final Consumer<byte[]> update;
    private final Supplier<byte[]> result;
    private @Nullable Checksum finished;

    private Sum(ChecksumAlgorithm algorithm, Consumer<byte[]> update, Supplier<byte[]> result) {
      this.algorithm = algorithm;
      this.update = update;
      this.result = result;
    }

    public void update(byte[] bytes) {
      update.accept(bytes);
    }

    /** The checksum of what came before the first call. */
    public Checksum finish() {
      if (finished == null) {
        finished = Checksum.of(algorithm, result.get());
      }
      return finished;
    }
  }

  private final int bytes;

  ChecksumAlgorithm(int bytes) {
    this.bytes = bytes;
  }

  public static Optional<ChecksumAlgorithm> named(String name) {
    return Stream.of(values()).filter(known -> known.name().equalsIgnoreCase(name)).findFirst();
  }

  /** The length of a checksum. */
  public int bytes() {
    return bytes;
  }

  /** Only a CRC of a whole can be worked out from those of its parts. */
  public Optional<Crc> crc() {
    return switch (this) {
      case CRC32 -> Optional.of(Crc.CRC32);
      case CRC32C -> Optional.of(Crc.CRC32C);
      case CRC64NVME -> Optional.of(Crc.CRC64NVME);
      case SHA1, SHA256, SHA512 -> Optional.empty();
    };
  }

  public Sum start() {
    return switch (this) {
      case CRC32 -> sum(new java.util.zip.CRC32());
      case CRC32C -> sum(new java.util.zip.CRC32C());
      case CRC64NVME -> sum(new Crc64Nvme());
      case SHA1 -> sum("SHA-1");
      case SHA256 -> sum("SHA-256");
      case SHA512 -> sum("SHA-512");
    };
  }

  public Checksum of(byte[] content) {
    Sum sum = start();
    sum.update(content);
    return sum.finish();
  }

  /** A CRC's value, with the most significant byte first. */
  byte[] toBytes(long crc) {
    byte[] all = ByteBuffer.allocate(Long.BYTES).putLong(crc).array();
    return Arrays.copyOfRange(all, Long.BYTES - bytes, Long.BYTES);
  }

  private Sum sum(java.util.zip.Checksum crc) {
    return new Sum(this, crc::update, () -> toBytes(crc.getValue()));
  }

  private Sum sum(String hash) {
    try {
      MessageDigest digest = MessageDigest.getInstance(hash);
      return new Sum(this, digest::update, digest::digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no " + hash, e);
    }
  }
}
