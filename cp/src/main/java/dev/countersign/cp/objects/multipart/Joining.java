package dev.countersign.cp.objects.multipart;

import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.Md5;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The parts that are to become an object, and the checksum that it is to have.
 *
 * @param check for a checksum that does not follow from the parts' own. It sees the object's bytes
 *     and may fail them, so the parts have to be copied.
 */
public record Joining(
    List<Part> parts, Optional<Checksum> checksum, Optional<UnaryOperator<Multi<Buffer>>> check) {
  public static Joining of(List<Part> parts, Optional<Checksum> checksum) {
    return new Joining(parts, checksum, Optional.empty());
  }

  /** S3's ETag for an object whose parts have these MD5s. Empty if one of them is no MD5. */
  public static Optional<String> etagOf(List<String> md5s) {
    if (!md5s.stream()
        .allMatch(md5 -> md5.length() == 32 && md5.chars().allMatch(HexFormat::isHexDigit))) {
      return Optional.empty();
    }
    MessageDigest digest = Md5.start();
    md5s.forEach(md5 -> digest.update(HexFormat.of().parseHex(md5)));
    return Optional.of(Md5.finish(digest) + "-" + md5s.size());
  }

  public long size() {
    return parts.stream().mapToLong(Part::size).sum();
  }

  public List<String> md5s() {
    return parts.stream().map(Part::etag).toList();
  }

  /** A part's checksum is kept only as a piece of the object's. */
  public Digests digests(MultipartUpload upload) {
    List<Digests.Part> kept =
        parts.stream()
            .map(
                part ->
                    new Digests.Part(part.size(), part.checksum().filter(this::hasOurAlgorithm)))
            .toList();
    return new Digests(checksum, etagOf(md5s()), Optional.of(upload.id()), kept);
  }

  private boolean hasOurAlgorithm(Checksum ofPart) {
    return checksum.filter(whole -> whole.algorithm() == ofPart.algorithm()).isPresent();
  }
}
