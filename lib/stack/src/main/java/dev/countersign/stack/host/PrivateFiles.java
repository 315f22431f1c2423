package dev.countersign.stack.host;

import static java.util.Objects.requireNonNull;

import dev.countersign.protocol.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Files and folders that only their owner can read, from the moment that they exist. */
public final class PrivateFiles {
  private PrivateFiles() {}

  public static Path folder(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return folder;
    }
    return Files.createDirectories(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
  }

  /** Replaces the file in one step, so that no reader and no crash finds half of it. */
  public static void write(Path file, String text) throws IOException {
    Path draft = Files.createTempFile(folder(requireNonNull(file.getParent())), ".", ".tmp");
    try {
      Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** The file's text, which {@code first} supplies if there is no such file yet. */
  public static String keep(Path file, Supplier<String> first) throws IOException {
    if (!Files.exists(file)) {
      write(file, first.get());
    }
    return Files.readString(file).strip();
  }

  /** The random secret kept in the file. It has no dash, so that it never passes for an option. */
  public static String secret(Path file) throws IOException {
    return keep(file, () -> Secrets.random(24).replace('-', '0'));
  }

  /** Removes a folder with all that it holds, following no link. */
  public static void deleteTree(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      return;
    }
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
