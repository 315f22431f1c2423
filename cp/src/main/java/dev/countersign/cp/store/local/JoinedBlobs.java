package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Crc;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Blobs that were joined from the parts of an upload. Such a blob is a folder, with a hard link to
 * each part's file, and an index of their sizes and checksums. The parts keep their own names until
 * the blob's row is committed, so a crash loses neither. Every method blocks.
 */
final class JoinedBlobs {
  private static final String INDEX = "index";
  private static final int ENTRY_BYTES = Long.BYTES + Integer.BYTES;

  private final DataDir dir;

  /** A reader cannot keep 10,000 files open, so a folder's removal waits for its last reader. */
  private final Map<UUID, Integer> readers = new HashMap<>();

  private final Set<UUID> toRemove = new HashSet<>();

  JoinedBlobs(DataDir dir) {
    this.dir = dir;
  }

  boolean has(UUID id) {
    return Files.isDirectory(dir.blob(id));
  }

  /** Gives a durable blob. After a failure, the caller removes what there is of it. */
  Blob join(UUID id, List<Blob> parts) throws IOException {
    Path folder = Files.createDirectory(dir.blob(id));
    ByteBuffer index = ByteBuffer.allocate(parts.size() * ENTRY_BYTES);
    long size = 0;
    long crc = 0;
    for (int i = 0; i < parts.size(); i++) {
      Blob part = parts.get(i);
      link(part, partFile(folder, i));
      index.putLong(part.size()).putInt(part.crc32c());
      size += part.size();
      crc = Crc.CRC32C.combine(crc, Integer.toUnsignedLong(part.crc32c()), part.size());
    }
    DataDir.sync(Files.write(folder.resolve(INDEX), index.array()));
    DataDir.sync(folder);
    DataDir.sync(requireNonNull(folder.getParent()));
    return new Blob(id, size, (int) crc);
  }

  /** The blob's files in order. They stay until {@link #release}, unless this fails. */
  List<Extent> open(UUID id) throws IOException {
    synchronized (this) {
      readers.merge(id, 1, Integer::sum);
    }
    try {
      return readIndex(dir.blob(id));
    } catch (IOException e) {
      release(id);
      throw e;
    }
  }

  void release(UUID id) throws IOException {
    boolean due;
    synchronized (this) {
      readers.computeIfPresent(id, (blob, count) -> count == 1 ? null : count - 1);
      due = !readers.containsKey(id) && toRemove.remove(id);
    }
    if (due) {
      remove(id);
    }
  }

  void remove(UUID id) throws IOException {
    Path folder = dir.blob(id);
    if (!closeToReaders(id)) {
      return;
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.deleteIfExists(file);
      }
      Files.delete(folder);
    } catch (NoSuchFileException e) {
      // Someone else has removed it meanwhile.
    }
  }

  /** Without its index, the folder gets no further reader. False if it has one now. */
  private synchronized boolean closeToReaders(UUID id) throws IOException {
    if (readers.containsKey(id)) {
      toRemove.add(id);
      return false;
    }
    Files.deleteIfExists(dir.blob(id).resolve(INDEX));
    return true;
  }

  private void link(Blob part, Path name) throws IOException {
    Path file = dir.blob(part.id());
    try {
      if (Files.size(file) != part.size()) {
        throw new ObjectDamaged();
      }
      Files.createLink(name, file);
    } catch (NoSuchFileException e) {
      throw new BadSegment();
    } catch (FileSystemException | UnsupportedOperationException e) {
      // Some file systems, such as exFAT and many network shares, have no hard links.
      DataDir.sync(Files.copy(file, name));
    }
  }

  private static List<Extent> readIndex(Path folder) throws IOException {
    ByteBuffer index = ByteBuffer.wrap(Files.readAllBytes(folder.resolve(INDEX)));
    List<Extent> extents = new ArrayList<>();
    long offset = 0;
    while (index.remaining() >= ENTRY_BYTES) {
      ByteRange range = new ByteRange(offset, index.getLong());
      extents.add(new Extent(partFile(folder, extents.size()), range, index.getInt()));
      offset = range.end();
    }
    return extents;
  }

  /** The names have one length, so that they sort in the order of the bytes. */
  private static Path partFile(Path folder, int position) {
    String number = Integer.toString(position + 1);
    return folder.resolve("0".repeat(5 - number.length()) + number);
  }
}
