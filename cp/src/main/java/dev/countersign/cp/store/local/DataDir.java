package dev.countersign.cp.store.local;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.settings.SettingException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the data folder. Files have generated names, so an object's name never touches a
 * path. A method that can throw IOException blocks.
 */
final class DataDir {
  static final int SHARDS = 256;

  private static final Pattern BLOB = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");
  private static final FileAttribute<?> PRIVATE =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));

  private final Path root;

  /** Held for as long as the process lives. */
  private @Nullable FileChannel lock;

  DataDir(Path root) {
    this.root = root;
  }

  /** Takes the folder for this process, and clears out uploads that a crash cut short. */
  void open() throws IOException {
    Path existing = root;
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    Files.createDirectories(root.resolve("incoming"), PRIVATE);
    lock =
        FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (lock.tryLock() == null) {
      throw new SettingException(
          CpSettings.DATA_DIR, "is in use by another CP; the local store serves one process");
    }
    for (UUID unfinished : list(root.resolve("incoming"))) {
      Files.delete(incoming(unfinished));
    }
    for (int shard = 0; shard < SHARDS; shard++) {
      Files.createDirectories(shard(shard), PRIVATE);
    }
    // A new folder is durable only once its parent is synced.
    Path folder = root.resolve("blobs");
    while (folder != null && folder.startsWith(existing)) {
      sync(folder);
      folder = folder.getParent();
    }
  }

  /** The blob that a file's name stands for. Files of other names are none of ours. */
  static Optional<UUID> parseBlob(String name) {
    return BLOB.matcher(name).matches() ? Optional.of(UUID.fromString(name)) : Optional.empty();
  }

  Path incoming(UUID blob) {
    return root.resolve("incoming").resolve(blob.toString());
  }

  Path blob(UUID blob) {
    return shard((int) (blob.getMostSignificantBits() >>> 56)).resolve(blob.toString());
  }

  List<UUID> blobsIn(int shard) throws IOException {
    return list(shard(shard));
  }

  boolean hasBlobs() throws IOException {
    for (int shard = 0; shard < SHARDS; shard++) {
      if (Files.exists(shard(shard)) && !blobsIn(shard).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** The id of the database that this folder belongs to; empty in a new folder. */
  Optional<String> storeId() throws IOException {
    Path file = root.resolve("store-id");
    return Files.exists(file) ? Optional.of(Files.readString(file).strip()) : Optional.empty();
  }

  void writeStoreId(String id) throws IOException {
    Path draft = Files.writeString(incoming(UUID.randomUUID()), id + "\n");
    sync(draft);
    Files.move(draft, root.resolve("store-id"), StandardCopyOption.ATOMIC_MOVE);
    sync(root);
  }

  boolean isFull(long bytesWanted) throws IOException {
    return Files.getFileStore(root).getUsableSpace() < bytesWanted;
  }

  static void sync(Path fileOrFolder) throws IOException {
    try (FileChannel channel = FileChannel.open(fileOrFolder, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  private Path shard(int shard) {
    return root.resolve("blobs").resolve(HexFormat.of().toHexDigits((byte) shard));
  }

  private static List<UUID> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.flatMap(file -> parseBlob(file.getFileName().toString()).stream()).toList();
    }
  }
}
