package dev.countersign.cp.store.local;

import dev.countersign.cp.store.Crc;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/** Checks a joined blob. Its MD5 is unknown, so its parts are held against their CRCs. */
record JoinedScrub(JoinedBlobs joined) {
  /** Blocks. */
  Optional<String> problemOf(Blob blob) throws IOException {
    List<Extent> extents = joined.open(blob.id());
    try {
      long size = 0;
      long crc = 0;
      for (Extent extent : extents) {
        if (!isIntact(extent)) {
          return Optional.of(
              "its part %s does not match its checksum".formatted(extent.file().getFileName()));
        }
        size += extent.range().length();
        crc =
            Crc.CRC32C.combine(
                crc, Integer.toUnsignedLong(extent.crc32c()), extent.range().length());
      }
      return size == blob.size() && (int) crc == blob.crc32c()
          ? Optional.empty()
          : Optional.of("its parts do not add up to its size and checksum");
    } finally {
      joined.release(blob.id());
    }
  }

  private static boolean isIntact(Extent extent) throws IOException {
    CRC32C crc = new CRC32C();
    try (InputStream in = new CheckedInputStream(Files.newInputStream(extent.file()), crc)) {
      return in.transferTo(OutputStream.nullOutputStream()) == extent.range().length()
          && (int) crc.getValue() == extent.crc32c();
    }
  }
}
