package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.service.problem.Failure;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.OptionalInt;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One reader's hold on a blob's file, or on the files of a {@linkplain JoinedBlobs joined} blob, of
 * which one is open at a time. Every method blocks.
 */
final class BlobFiles implements Closeable {
  private static final Logger LOG = Logger.getLogger(BlobFiles.class);

  private record Open(ByteRange range, FileChannel channel) {}

  private final DataDir dir;
  private final JoinedBlobs joined;
  private final Blob blob;
  private List<Extent> extents = List.of();
  private boolean holdsFolder;
  private @Nullable Open current;

  BlobFiles(DataDir dir, JoinedBlobs joined, Blob blob) {
    this.dir = dir;
    this.joined = joined;
    this.blob = blob;
  }

  /** Comes first. Fails with {@link ObjectChanged} if the blob is gone. */
  void open() throws IOException {
    try {
      if (joined.has(blob.id())) {
        extents = joined.open(blob.id());
        holdsFolder = true;
      } else {
        extents =
            List.of(new Extent(dir.blob(blob.id()), ByteRange.all(blob.size()), blob.crc32c()));
        switchTo(extents.get(0));
      }
    } catch (NoSuchFileException e) {
      throw new ObjectChanged();
    }
    if (extents.stream().mapToLong(extent -> extent.range().length()).sum() != blob.size()) {
      throw damaged("has the wrong size");
    }
  }

  /** Known for the whole blob, and for each of its parts. */
  OptionalInt crcOf(ByteRange range) {
    return range.equals(ByteRange.all(blob.size()))
        ? OptionalInt.of(blob.crc32c())
        : extents.stream()
            .filter(extent -> extent.range().equals(range))
            .mapToInt(Extent::crc32c)
            .findFirst();
  }

  /** Fills the target, which starts at position 0, with the bytes from this offset on. */
  void read(ByteBuffer target, long offset) throws IOException {
    while (target.hasRemaining()) {
      long at = offset + target.position();
      Open file = fileAt(at);
      if (file.channel().read(target, at - file.range().offset()) < 0) {
        throw damaged("has been cut short");
      }
    }
  }

  Failure damaged(String how) {
    LOG.errorf("The file of blob %s %s; run a scrub", blob.id(), how);
    return new ObjectDamaged();
  }

  @Override
  public void close() throws IOException {
    try {
      closeCurrent();
    } finally {
      if (holdsFolder) {
        holdsFolder = false;
        joined.release(blob.id());
      }
    }
  }

  private Open fileAt(long offset) throws IOException {
    if (current != null && holds(current.range(), offset)) {
      return current;
    }
    try {
      return switchTo(
          extents.stream()
              .filter(extent -> holds(extent.range(), offset))
              .findFirst()
              .orElseThrow(() -> damaged("has been cut short")));
    } catch (NoSuchFileException e) {
      throw damaged("lacks a part");
    }
  }

  private Open switchTo(Extent extent) throws IOException {
    closeCurrent();
    current = new Open(extent.range(), FileChannel.open(extent.file(), StandardOpenOption.READ));
    if (current.channel().size() != extent.range().length()) {
      throw damaged("has the wrong size");
    }
    return current;
  }

  private void closeCurrent() throws IOException {
    if (current != null) {
      current.channel().close();
    }
  }

  private static boolean holds(ByteRange range, long offset) {
    return range.offset() <= offset && offset < range.end();
  }
}
