package dev.countersign.cli.config;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** A JSON object in the user's settings folder, which only that user can read. */
final class ConfigFile {
  private static final int MAX_BYTES = 1 << 20;

  private final Path file;

  ConfigFile(Shell shell, String name) {
    this.file = folder(shell).resolve(name);
  }

  <T> T read(Function<JsonInput, T> reader) throws IOException {
    try {
      return reader.apply(JsonInput.of(content()));
    } catch (InvalidInputException e) {
      throw damaged(String.valueOf(e.getMessage()));
    }
  }

  /** Changes the file in one step, and keeps what another command changed meanwhile. */
  void update(Consumer<ObjectNode> change) throws IOException {
    Path folder = requireNonNull(file.getParent());
    Files.createDirectories(folder, permissions("rwx------"));
    Set<StandardOpenOption> options = Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try (FileChannel lock =
        FileChannel.open(folder.resolve(".lock"), options, permissions("rw-------"))) {
      lock.lock();
      ObjectNode content = read(json -> (ObjectNode) json.node());
      change.accept(content);
      Path draft = Files.createTempFile(folder, ".draft", "", permissions("rw-------"));
      try {
        Files.writeString(
            draft,
            content.toPrettyString() + "\n",
            StandardOpenOption.WRITE,
            StandardOpenOption.SYNC);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    }
  }

  private JsonNode content() throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      JsonNode content = Json.parse(in.readNBytes(MAX_BYTES));
      if (!content.isObject()) {
        throw damaged("it holds no JSON object");
      }
      return content;
    } catch (NoSuchFileException e) {
      return Json.object();
    }
  }

  private Failure damaged(String why) {
    return new Failure(ExitCode.LOCAL, file + " is damaged; mend or delete it: " + why);
  }

  private FileAttribute<?>[] permissions(String mode) {
    return file.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }

  private static Path folder(Shell shell) {
    String home = shell.variable("HOME").orElseGet(() -> System.getProperty("user.home"));
    String base = shell.variable("XDG_CONFIG_HOME").orElse(home + "/.config");
    return shell
        .path(shell.variable("COUNTERSIGN_CONFIG_DIR").orElse(base + "/countersign"))
        .toAbsolutePath();
  }
}
