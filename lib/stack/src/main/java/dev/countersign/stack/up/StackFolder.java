package dev.countersign.stack.up;

import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.Shell;
import dev.countersign.stack.host.StackException;
import dev.countersign.stack.service.Service;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The stack's folder, which one process at a time may hold. */
final class StackFolder implements AutoCloseable {
  /** Its presence also marks the folder as a stack's. */
  private static final String LOCK = "stack.lock";

  private static final List<String> OVERWRITTEN =
      List.of("env", "acp", "cp", "demo", "postgres", "run", "tls");

  private final Path path;
  private final FileChannel lock;
  private boolean closed;

  private StackFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Makes the folder if need be, and locks it. The system frees the lock if this process dies. */
  static StackFolder take(Path wanted) throws IOException {
    if (!Files.exists(wanted)) {
      PrivateFiles.write(wanted.resolve(".gitignore"), "*\n");
    } else if (!Files.isDirectory(wanted)) {
      throw new StackException(wanted + " is not a folder; choose another --dir");
    }
    Path path = wanted.toRealPath();
    if (!Files.exists(path.resolve(LOCK))) {
      refuseOthersFiles(path);
    }
    FileChannel lock =
        FileChannel.open(
            path.resolve(LOCK),
            Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    if (lock.tryLock() == null) {
      lock.close();
      throw new StackException(
          path + " is in use by another stack; stop that one, or choose another --dir");
    }
    StackFolder folder = new StackFolder(path, lock);
    folder.removeVariables();
    return folder;
  }

  Path path() {
    return path;
  }

  Path env() {
    return path.resolve("env");
  }

  /** Where {@code countersign check} finds the settings that a service is running with. */
  static Path settings(Path folder, Service service) {
    return folder.resolve(service.id()).resolve("settings");
  }

  synchronized void writeEnv(Map<String, String> variables) throws IOException {
    if (!closed) {
      PrivateFiles.write(env(), Shell.exports(variables));
    }
  }

  /** Notes the ACP's URL, and returns the one of the last start if that was different. */
  Optional<String> noteAcpUrl(String url) throws IOException {
    Path file = path.resolve(Service.ACP.id()).resolve("last-url");
    String last = PrivateFiles.keep(file, () -> url);
    PrivateFiles.write(file, url);
    return last.equals(url) ? Optional.empty() : Optional.of(last);
  }

  /** Removes the files of variables, and lets the next stack in. */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      removeVariables();
      lock.close();
    }
  }

  private void removeVariables() throws IOException {
    Files.deleteIfExists(env());
    for (Service service : Service.values()) {
      Files.deleteIfExists(settings(path, service));
    }
  }

  private static void refuseOthersFiles(Path path) {
    for (String name : OVERWRITTEN) {
      if (Files.exists(path.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        throw new StackException(
            "%s holds \"%s\", which no stack made; choose another --dir".formatted(path, name));
      }
    }
  }
}
