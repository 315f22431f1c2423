package dev.countersign.cp.door.s3;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** The checksums that an S3 client can send with a body. */
enum Checksum {
  CRC32,
  CRC32C,
  CRC64NVME,
  SHA1,
  SHA256;

  /** A checksum under way. */
  record Sum(Consumer<byte[]> update, Supplier<byte[]> result) {
    String base64() {
      return Base64.getEncoder().encodeToString(result.get());
    }
  }

  static MessageDigest sha256() {
    return digest("SHA-256");
  }

  static Optional<Checksum> ofHeader(String name) {
    return Stream.of(values()).filter(kind -> kind.header().equalsIgnoreCase(name)).findFirst();
  }

  String header() {
    return "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);
  }

  /** Its element in XML. */
  String element() {
    return "Checksum" + name();
  }

  Sum start() {
    return switch (this) {
      case CRC32 -> of(new java.util.zip.CRC32(), Integer.BYTES);
      case CRC32C -> of(new java.util.zip.CRC32C(), Integer.BYTES);
      case CRC64NVME -> of(new Crc64Nvme(), Long.BYTES);
      case SHA1 -> of(digest("SHA-1"));
      case SHA256 -> of(sha256());
    };
  }

  S3Exception mismatch() {
    return S3Error.BAD_DIGEST.exception("the content does not match its " + name() + " checksum");
  }

  private static Sum of(MessageDigest digest) {
    return new Sum(digest::update, digest::digest);
  }

  private static Sum of(java.util.zip.Checksum crc, int bytes) {
    return new Sum(
        crc::update,
        () ->
            Arrays.copyOfRange(
                ByteBuffer.allocate(Long.BYTES).putLong(crc.getValue()).array(),
                Long.BYTES - bytes,
                Long.BYTES));
  }

  private static MessageDigest digest(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has " + algorithm, e);
    }
  }
}
